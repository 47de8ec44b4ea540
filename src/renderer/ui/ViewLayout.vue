<script setup lang="ts">
/** Settings in a column on the left, with `foot` held in view below them, and the rest of the view beside it. */
const { sideWidthPx = 284 } = defineProps<{ sideWidthPx?: number }>()
</script>

<template>
  <div class="layout" :style="{ gridTemplateColumns: `${sideWidthPx}px minmax(0, 1fr)` }">
    <div class="card stack side">
      <div class="grow scroll"><slot name="side" /></div>
      <div v-if="$slots.foot" class="stack foot"><slot name="foot" /></div>
    </div>
    <div class="stack scroll view"><slot /></div>
  </div>
</template>

<style scoped>
.layout {
  display: grid;
  grid-template-rows: minmax(0, 1fr);
  gap: var(--gap);
}

.side {
  gap: 0;
}

.foot {
  padding: 10px 12px;
  border-top: 1px solid var(--line);
}
</style>
