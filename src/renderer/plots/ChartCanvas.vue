<script setup lang="ts">
import type { ChartView } from './use-chart'

/** The canvas of a chart, which takes the listeners given here. The slot lies over it. */
defineOptions({ inheritAttrs: false })
defineProps<{
  view: ChartView
  title: string
  help: string
  /** Says why there is nothing to show. */
  empty?: string
}>()
</script>

<template>
  <div class="grow chart">
    <div class="fill" :class="{ blank: empty }">
      <canvas
        :ref="view.attach"
        role="img"
        tabindex="0"
        :aria-label="`Plot of ${title}`"
        :data-help="help"
        v-bind="$attrs"
        @dblclick="view.resetZoom"
      />
    </div>
    <p v-if="empty" class="fill muted empty">{{ empty }}</p>
    <slot />
  </div>
</template>

<style scoped>
.chart {
  position: relative;
  min-height: 120px;
}

.fill {
  position: absolute;
  inset: 0;
}

/* Axes with no data behind them have made-up ranges. */
.blank {
  opacity: 0.15;
}

.empty {
  display: grid;
  place-items: center;
  padding: 0 48px 24px;
  text-align: center;
}

:slotted(output) {
  position: absolute;
  display: grid;
  width: max-content;
  padding: 4px 8px;
  font-size: 11.5px;
  white-space: nowrap;
}

:slotted(.before) {
  right: 10px;
}

:slotted(.after) {
  left: 10px;
}
</style>
