<script lang="ts">
import { z } from 'zod'
import { useRemembered } from './use-remembered'

/** By title. A section that the user has opened is still open on their return. */
const opened = useRemembered('opened sections', z.record(z.string(), z.boolean()), 'reload')
</script>

<script setup lang="ts">
/** A `folded` section shows only its title, and the `note` that sums it up, until it is opened. */
const { title } = defineProps<{ title: string; folded?: boolean; note?: string }>()

function remember({ target }: Event): void {
  if (target instanceof HTMLDetailsElement) opened.value[title] = target.open
}
</script>

<template>
  <section class="stack panel-section" :class="{ folded }" :aria-label="title">
    <details v-if="folded" :open="opened[title]" @toggle="remember">
      <summary class="ellipsis">
        <h2>{{ title }}</h2>
        <span class="muted small note">{{ note }}</span>
      </summary>
      <div class="stack inside">
        <div v-if="$slots.tools" class="row tools"><slot name="tools" /></div>
        <slot />
      </div>
    </details>
    <template v-else>
      <div class="row head">
        <h2 class="grow ellipsis">{{ title }}</h2>
        <slot name="tools" />
      </div>
      <slot />
    </template>
  </section>
</template>

<style scoped>
.panel-section {
  gap: 6px;
  padding: 10px 12px 12px;
}

.folded {
  position: relative;
  padding-block: 5px;
}

.panel-section:not(.card) + .panel-section:not(.card) {
  border-top: 1px solid var(--line);
}

.head {
  height: 22px;
}

summary h2 {
  display: inline;
  margin-right: 8px;
}

[open] .note {
  display: none;
}

.inside {
  gap: 6px;
  padding-block: 6px;
}

.tools {
  position: absolute;
  top: 3px;
  right: 8px;
  gap: 0;
}
</style>
