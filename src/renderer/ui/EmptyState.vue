<script setup lang="ts">
import type { Component } from 'vue'

defineProps<{ title: string; icon?: Component }>()
</script>

<template>
  <div class="stack grow empty">
    <component :is="icon" v-if="icon" :size="36" :stroke-width="1.25" class="muted" />
    <h2 class="large-heading">{{ title }}</h2>
    <p v-if="$slots.default" class="muted"><slot /></p>
    <div v-if="$slots.actions" class="row"><slot name="actions" /></div>
  </div>
</template>

<style scoped>
.empty {
  align-items: center;
  justify-content: center;
  padding: 24px;
  text-align: center;
}

p {
  max-width: 460px;
  margin-bottom: 6px;
  overflow-wrap: anywhere;
}
</style>
