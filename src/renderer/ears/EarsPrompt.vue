<script setup lang="ts">
import { Square } from '@lucide/vue'
import type { OwnEarsReport } from '#shared/api/ears'
import { NOMINAL_POSE } from '#shared/geometry'
import TopView from '../ui/TopView.vue'

/** The view reaches past every mark, so that it holds still while the head moves. */
const EXTENT = [-0.2, 0.2].map((metres) => ({ xM: metres, yM: metres }))

/** What to do now, readable from the seat. */
defineProps<{ report: OwnEarsReport | null }>()
defineEmits<{ stop: [] }>()
</script>

<template>
  <section class="card grow prompt" :class="report?.stage" aria-label="The sitting">
    <div class="stack words">
      <h2 role="status">{{ report?.prompt ?? 'Getting ready' }}</h2>
      <p class="detail">{{ report?.detail }}</p>
      <progress aria-label="The whole sitting" :value="report?.fraction ?? 0" />
      <AppButton large :icon="Square" shortcut="Esc" @click="$emit('stop')">Stop</AppButton>
    </div>
    <TopView
      class="drawing"
      :pose="report?.pose ?? report?.mark ?? NOMINAL_POSE"
      :other-poses="report?.mark && report.pose ? [report.mark] : []"
      :extent="EXTENT"
    >
      <template #default="{ at, pixelsPerM }">
        <circle
          v-for="(pose, index) in report?.measured"
          :key="index"
          class="done"
          :cx="at(pose).x"
          :cy="at(pose).y"
          r="4"
        />
        <circle
          v-if="report?.mark"
          class="mark"
          :cx="at(report.mark).x"
          :cy="at(report.mark).y"
          :r="0.015 * pixelsPerM"
        />
        <circle v-if="report?.pose" class="head" :cx="at(report.pose).x" :cy="at(report.pose).y" r="7" />
      </template>
    </TopView>
  </section>
</template>

<style scoped>
.prompt {
  --tone: var(--accent);
  display: grid;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) minmax(0, 1fr);
  gap: 32px;
  padding: 16px 16px 16px 36px;
}

.hold {
  --tone: var(--good);
}

.words {
  gap: 16px;
  justify-content: center;
}

h2 {
  color: var(--tone);
  font-size: clamp(36px, 3.6vw, 68px);
  line-height: 1.1;
}

/* Three lines are kept free, so that nothing jumps while somebody tries to hold still. */
.detail {
  min-height: 3lh;
  font-size: 22px;
}

progress {
  width: 100%;
}

button {
  align-self: start;
}

.drawing {
  border-radius: 8px;
  background: var(--sunken);
  fill-opacity: 0.35;
}

.drawing :deep(text),
circle {
  fill-opacity: 1;
}

.done {
  fill: var(--muted);
}

.head {
  fill: var(--tone);
}

.mark {
  fill: none;
  stroke: var(--tone);
  stroke-width: 3;
}
</style>
