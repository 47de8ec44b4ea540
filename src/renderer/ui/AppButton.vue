<script setup lang="ts">
import type { Component } from 'vue'

const { type = 'button' } = defineProps<{
  /** By default a button with text is normal, and one with only an icon is quiet. */
  variant?: 'normal' | 'primary' | 'quiet' | 'danger'
  type?: 'button' | 'submit'
  icon?: Component
  /** The name of a button that shows nothing but its icon. */
  label?: string
  /** A key that does the same. */
  shortcut?: string
  large?: boolean
}>()
</script>

<template>
  <button
    :type
    :class="[variant ?? ($slots.default ? 'normal' : 'quiet'), { large, square: !$slots.default }]"
    :aria-label="label"
    :title="label"
  >
    <component :is="icon" v-if="icon" :size="large ? 18 : 15" />
    <slot />
    <kbd v-if="shortcut" aria-hidden="true">{{ shortcut }}</kbd>
  </button>
</template>

<style scoped>
button {
  display: inline-flex;
  flex: none;
  gap: 6px;
  align-items: center;
  justify-content: center;
  height: var(--control-height);
  padding: 0 11px;
  border: 1px solid var(--line-strong);
  border-radius: var(--radius);
  background: var(--panel);
  font-weight: 500;
  white-space: nowrap;
}

:is(.normal, .quiet):enabled:hover {
  background: var(--hover);
}

.primary,
.danger {
  border-color: transparent;
  background: var(--accent);
  color: var(--on-accent);
  outline-offset: 2px;
}

.danger {
  background: var(--error);
}

:is(.primary, .danger):enabled:hover {
  filter: brightness(1.1);
}

.quiet {
  padding: 0 8px;
  border-color: transparent;
  background: none;
  color: var(--muted);
}

.square {
  width: var(--control-height);
  padding: 0;
}

.large {
  gap: 9px;
  height: 42px;
  padding: 0 18px;
  font-size: 16px;
}

kbd {
  padding: 0 5px;
  border: 1px solid currentColor;
  border-radius: 4px;
  font: inherit;
  font-size: 11px;
}
</style>
