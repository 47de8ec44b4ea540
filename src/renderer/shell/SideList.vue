<script setup lang="ts">
import { TriangleAlert } from '@lucide/vue'
import { vKeepInView } from '../ui/keep-in-view'

const selected = defineModel<string>({ required: true })
defineProps<{
  title: string
  items: readonly { id: string; name: string; note?: string; warning?: string }[]
}>()
</script>

<template>
  <section :aria-label="title">
    <div class="row head">
      <h2 class="grow muted">{{ title }}</h2>
      <slot />
    </div>
    <button
      v-for="item in items"
      :key="item.id"
      v-keep-in-view="item.id === selected"
      class="row list-item"
      :data-help="item.warning"
      :aria-pressed="item.id === selected"
      @click="selected = item.id"
    >
      <span class="grow ellipsis" :title="item.name">{{ item.name }}</span>
      <span v-if="item.warning" class="row" role="img" aria-label="Warning" :title="item.warning">
        <TriangleAlert :size="13" color="var(--warning)" />
      </span>
      <span v-if="item.note" class="small muted number" title="Positions measured">{{ item.note }}</span>
    </button>
  </section>
</template>

<style scoped>
.head {
  height: 28px;
  padding-left: 8px;
}

h2 {
  font-size: 11px;
  letter-spacing: 0.04em;
  text-transform: uppercase;
}
</style>
