<script setup lang="ts">
/** A line to copy into a terminal. It wraps between words, because a break inside an option reads as two. */
defineProps<{ command: string }>()
</script>

<template>
  <pre><span v-for="(part, index) in command.split(/(\s+)/)" :key="index" :class="{ word: index % 2 === 0 }">{{ part }}</span></pre>
</template>

<style scoped>
pre {
  margin-top: 4px;
  padding: 4px 8px;
  border: 1px solid var(--line);
  border-radius: var(--radius);
  background: var(--sunken);
  text-align: left;
  white-space: pre-wrap;
  overflow-wrap: anywhere;
  user-select: all;
}

.word {
  display: inline-block;
}
</style>
