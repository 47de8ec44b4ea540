<script setup lang="ts">
import { CircleCheck, CircleX, Info, TriangleAlert } from '@lucide/vue'

const ICONS = { good: CircleCheck, info: Info, warning: TriangleAlert, error: CircleX }
/** It shows `text` or else its content, and is left out if it has neither. */
const { severity = 'info' } = defineProps<{ severity?: keyof typeof ICONS; text?: string | null }>()
</script>

<template>
  <div
    v-if="text || $slots.default"
    class="row fixed message"
    :style="{ background: `var(--${severity}-soft)` }"
    :role="severity === 'error' ? 'alert' : undefined"
  >
    <component :is="ICONS[severity]" :size="16" :color="`var(--${severity})`" />
    <div class="grow">
      <slot>{{ text }}</slot>
    </div>
    <slot name="actions" />
  </div>
</template>

<style scoped>
.message {
  padding: 7px 10px;
  border-radius: var(--radius);
  overflow-wrap: anywhere;
}
</style>
