<script setup lang="ts">
const { tone = 'neutral' } = defineProps<{
  tone?: 'neutral' | 'accent' | 'info' | 'good' | 'warning' | 'error' | 'simulated'
}>()
</script>

<template>
  <span
    class="badge"
    :style="tone === 'neutral' ? {} : { color: `var(--${tone})`, background: `var(--${tone}-soft)` }"
    ><slot
  /></span>
</template>

<style scoped>
.badge {
  display: inline-block;
  flex: none;
  padding: 1px 8px;
  border-radius: 10px;
  background: var(--hover);
  color: var(--muted);
  font-size: 11.5px;
  font-weight: 600;
  white-space: nowrap;
}
</style>
