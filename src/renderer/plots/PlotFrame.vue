<script setup lang="ts">
import { FileSpreadsheet, ImageDown, Maximize2, Minimize2, ZoomOut } from '@lucide/vue'
import { ref, useTemplateRef } from 'vue'
import AppButton from '../ui/AppButton.vue'
import { useWindowEvent } from '../ui/use-window-event'
import { useSimulated } from './simulated'
import type { ChartView } from './use-chart'

/** What every plot has round it. `png` and `csv` come with the title to save under, which says if the data is simulated. */
const { title, simulated = undefined } = defineProps<{
  title: string
  simulated?: boolean
  view?: ChartView
}>()
const emit = defineEmits<{ png: [title: string]; csv: [title: string] }>()

const isSimulated = useSimulated(() => simulated)
const enlarged = ref(false)
const savedTitle = (): string => (isSimulated.value ? `Simulated: ${title}` : title)

// An enlarged plot covers the rest, and so makes way for whatever the keyboard reaches there.
const figure = useTemplateRef('figure')
useWindowEvent('keydown', ({ key }) => key === 'Escape' && (enlarged.value = false))
useWindowEvent('focusin', ({ target }) => {
  if (target instanceof Node && !figure.value?.contains(target)) enlarged.value = false
})
</script>

<template>
  <figure ref="figure" class="card" :class="{ enlarged }" :aria-label="title">
    <div v-if="enlarged" class="backdrop" @click="enlarged = false" />
    <div class="row head">
      <h2 class="grow ellipsis" :title>{{ title }}</h2>
      <AppButton v-if="view?.zoomed.value" :icon="ZoomOut" label="Reset the zoom" @click="view.resetZoom" />
      <slot name="tools" />
      <AppButton :icon="ImageDown" label="Save as PNG" @click="emit('png', savedTitle())" />
      <AppButton :icon="FileSpreadsheet" label="Save as CSV" @click="emit('csv', savedTitle())" />
      <AppButton
        :icon="enlarged ? Minimize2 : Maximize2"
        :label="enlarged ? 'Shrink' : 'Enlarge'"
        @click="enlarged = !enlarged"
      />
    </div>
    <slot />
  </figure>
</template>

<style scoped>
figure {
  display: flex;
  flex-direction: column;
  padding: 4px 6px 6px 8px;
}

.enlarged {
  position: fixed;
  inset: 12px 12px 36px;
  z-index: 10;
  height: auto;
  box-shadow: 0 0 0 50px rgb(8 12 18 / 45%);
}

/* It leaves the status bar free, which has the button that stops the sound. */
.backdrop {
  position: fixed;
  inset: 0 0 26px;
  z-index: -1;
}

.head {
  --control-height: 24px;
  gap: 0;
  padding-left: 4px;
}

h2 {
  font-size: 12.5px;
}
</style>
