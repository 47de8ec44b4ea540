<script setup lang="ts">
import { CircleCheck, CircleX, Info, TriangleAlert } from '@lucide/vue'

const ICONS = { good: CircleCheck, info: Info, warning: TriangleAlert, error: CircleX }
/** It shows `text` or else its content, and is left out if it has neither. */
const { severity = 'info' } = defineProps<{ severity?: keyof typeof ICONS; text?: string | null }>()
</script>

<template>
  <div
    v-if="text || $slots.default"
    class="message"
    :style="{
      '--tone': `var(--${severity === 'info' ? 'accent' : severity})`,
      background: `var(--${severity === 'info' ? 'accent' : severity}-soft)`,
    }"
    :role="severity === 'error' ? 'alert' : undefined"
  >
    <component :is="ICONS[severity]" :size="16" class="icon" />
    <div class="grow text">
      <slot>{{ text }}</slot>
    </div>
    <slot name="actions" />
  </div>
</template>

<style scoped>
.message {
  display: flex;
  flex: none;
  gap: 8px;
  align-items: center;
  padding: 7px 10px;
  border-radius: var(--radius);
}

.icon {
  color: var(--tone);
}

.text {
  overflow-wrap: anywhere;
}
</style>
