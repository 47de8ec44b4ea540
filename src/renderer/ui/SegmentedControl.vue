<script setup lang="ts" generic="Value extends string | number">
import type { Option } from './field'

const model = defineModel<Value>({ required: true })
/** `tabs` underlines the choice instead of boxing it. */
defineProps<{ label: string; options: readonly Option<Value>[]; tabs?: boolean }>()
</script>

<template>
  <div role="group" :aria-label="label" :class="tabs ? 'tabs' : 'segments'">
    <button
      v-for="option in options"
      :key="option.value"
      type="button"
      :aria-pressed="option.value === model"
      :disabled="option.disabled"
      @click="model = option.value"
    >
      {{ option.label }}
    </button>
  </div>
</template>

<style scoped>
div {
  display: flex;
  flex: none;
}

button {
  padding: 0 10px;
  color: var(--muted);
  font-weight: 500;
  white-space: nowrap;
}

button:enabled:hover,
button[aria-pressed='true'] {
  color: var(--text);
}

.segments {
  height: var(--control-height);
  padding: 2px;
  border-radius: var(--radius);
  background: var(--hover);
}

.segments button {
  flex: auto;
  border-radius: 4px;
}

.segments [aria-pressed='true'] {
  background: var(--panel);
  box-shadow: 0 0 0 1px var(--line);
}

.tabs {
  height: 32px;
}

.tabs button {
  border-bottom: 2px solid transparent;
}

.tabs [aria-pressed='true'] {
  border-color: var(--accent);
}
</style>
