<script setup lang="ts">
import { Ellipsis, FileSpreadsheet, ImageDown, Maximize2, Minimize2, ZoomOut } from '@lucide/vue'
import { useEventListener } from '@vueuse/core'
import { ref, useTemplateRef } from 'vue'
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

const isMenuOpen = ref(false)
const [figure, menu] = [useTemplateRef('figure'), useTemplateRef('menu')]

/** An enlarged plot and the menu cover other things, and so make way for whatever the user reaches there. */
function makeWay({ target }: Event): void {
  if (!(target instanceof Node)) return
  enlarged.value &&= Boolean(figure.value?.contains(target))
  isMenuOpen.value &&= Boolean(menu.value?.contains(target))
}
useEventListener('focusin', makeWay)
useEventListener('pointerdown', (event) => isMenuOpen.value && makeWay(event))
useEventListener('keydown', ({ key }) => key === 'Escape' && (enlarged.value = isMenuOpen.value = false))
</script>

<template>
  <figure ref="figure" class="card" :class="{ enlarged }" :aria-label="title">
    <div v-if="enlarged" class="backdrop" @click="enlarged = false" />
    <div class="row head">
      <h2 class="grow ellipsis" :title>{{ title }}</h2>
      <AppButton v-if="view?.zoomed.value" :icon="ZoomOut" label="Reset the zoom" @click="view.resetZoom" />
      <slot name="tools" />
      <AppButton v-if="enlarged" :icon="Minimize2" label="Shrink" @click="enlarged = false" />
      <div ref="menu">
        <AppButton
          :icon="Ellipsis"
          label="Plot tools"
          :aria-expanded="isMenuOpen"
          @click="isMenuOpen = !isMenuOpen"
        />
        <div v-if="isMenuOpen" class="card stack menu">
          <div class="two-columns" @click="isMenuOpen = false">
            <AppButton variant="quiet" :icon="Maximize2" @click="enlarged = true">Enlarge</AppButton>
            <AppButton variant="quiet" :icon="ImageDown" @click="emit('png', savedTitle())"
              >Save as PNG</AppButton
            >
            <AppButton variant="quiet" :icon="FileSpreadsheet" @click="emit('csv', savedTitle())"
              >Save as CSV</AppButton
            >
            <slot name="actions" />
          </div>
          <slot name="settings" />
        </div>
      </div>
    </div>
    <slot />
  </figure>
</template>

<style scoped>
figure {
  position: relative;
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

.menu {
  position: absolute;
  right: 6px;
  z-index: 4;
  gap: 2px;
  width: 290px;
  max-height: calc(100% - 34px);
  padding: 8px;
  overflow: auto;
  box-shadow: var(--shadow);
}

.menu :deep(button) {
  justify-content: start;
}

h2 {
  font-size: 12.5px;
}
</style>
