<script setup lang="ts">
import { Square } from '@lucide/vue'
import type { OwnEarsReport } from '#shared/api/ears'
import { NOMINAL_POSE } from '#shared/geometry'
import PromptCard from '../ui/PromptCard.vue'
import TopView from '../ui/TopView.vue'

/** The view reaches past every mark, so that it holds still while the head moves. */
const EXTENT = [-0.2, 0.2].map((metres) => ({ xM: metres, yM: metres }))

defineProps<{ report: OwnEarsReport | null }>()
defineEmits<{ stop: [] }>()
</script>

<template>
  <PromptCard
    :style="{ '--tone': report?.stage === 'hold' ? 'var(--good)' : 'var(--accent)' }"
    aria-label="The sitting"
  >
    <h2 role="status">{{ report?.prompt ?? 'Getting ready' }}</h2>
    <p class="instruction">{{ report?.detail }}</p>
    <progress class="full" aria-label="The whole sitting" :value="report?.fraction ?? 0" />
    <AppButton large :icon="Square" shortcut="Esc" @click="$emit('stop')">Stop</AppButton>
    <template #drawings>
      <TopView
        v-slot="{ at, pixelsPerM }"
        :pose="report?.pose ?? report?.mark ?? NOMINAL_POSE"
        :other-poses="report?.mark && report.pose ? [report.mark] : []"
        :extent="EXTENT"
      >
        <circle
          v-for="(pose, index) in report?.measured"
          :key="index"
          class="done"
          fill="var(--muted)"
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
        <circle
          v-if="report?.pose"
          fill="var(--tone)"
          :cx="at(report.pose).x"
          :cy="at(report.pose).y"
          r="7"
        />
      </TopView>
    </template>
  </PromptCard>
</template>

<style scoped>
h2 {
  color: var(--tone);
}

/* Three lines are kept free, so that nothing jumps while somebody tries to hold still. */
.instruction {
  min-height: 3lh;
}

.mark {
  fill: none;
  stroke: var(--tone);
  stroke-width: 3;
}
</style>
