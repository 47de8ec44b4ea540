<script setup lang="ts">
/** A head from above, nose up, in centimetres about its centre. It goes inside an svg. */
defineProps<{
  /** A dashed outline with no ears, for comparison. */
  ghost?: boolean
  /** The ear that gets no sound. */
  fadedEar?: 'left' | 'right' | null
}>()
</script>

<template>
  <g>
    <template v-if="!ghost">
      <ellipse fill="var(--LL)" :class="{ faded: fadedEar === 'left' }" cx="-7.9" rx="1.3" ry="2.7" />
      <ellipse fill="var(--RR)" :class="{ faded: fadedEar === 'right' }" cx="7.9" rx="1.3" ry="2.7" />
    </template>
    <path :class="{ ghost }" d="M-1.7-9.3 0-12 1.7-9.3A7.6 9.5 0 1 1-1.7-9.3Z" />
  </g>
</template>

<style scoped>
.faded {
  opacity: 0.25;
}

path {
  fill: var(--hover);
  stroke: var(--text);
  stroke-width: 1.5;
  vector-effect: non-scaling-stroke;
}

.ghost {
  fill: none;
  stroke: var(--line-strong);
  stroke-dasharray: 3 4;
  stroke-width: 1;
}
</style>
