<script setup lang="ts">
import { computed } from 'vue'
import { METHODS } from '#shared/design/methods'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { useDraft } from '../stores/draft'
import { useRig } from '../stores/rig'
import { formatDb } from '../ui/format'
import type { ScoredPosition } from '../parts/design-figures'

/** The positions with their effective separation: choosing one shows it in the plots, and its weight sets its say in the design. */
const { rows } = defineProps<{ rows: readonly ScoredPosition[] }>()
const rig = useRig()
const draft = useDraft()
const weighted = computed(() => METHODS[draft.method].usesAllPositions)
const rowAt = (id: string): ScoredPosition | undefined => rows.find(({ position }) => position.id === id)
</script>

<template>
  <PanelSection title="Positions" folded :note="`${draft.measured.length} measured`">
    <p v-if="weighted" class="muted small to-right">Weight</p>
    <div>
      <div v-for="({ position }, index) in draft.measured" :key="position.id" class="row position">
        <button
          class="row grow list-item"
          :aria-pressed="position.id === rig.positionId"
          :data-help="`Shows this position in the plots. Its effective separation is ${EVIDENCE_LABELS[rowAt(position.id)?.evidence ?? 'design']}.`"
          @click="rig.positionId = position.id"
        >
          <span class="grow ellipsis" :title="position.name">{{ position.name }}</span>
          <span class="number small">{{ formatDb(rowAt(position.id)?.indices?.effectiveDb) }}</span>
        </button>
        <NumberField
          v-if="weighted"
          class="weight"
          :model-value="draft.weights[position.id] ?? 1"
          :label="`Weight of ${position.name}`"
          layout="bare"
          unit="×"
          :min="index === 0 ? 0.01 : 0"
          :max="100"
          help="How much this position counts in the design. 0 leaves it out, which makes its figure an honest test."
          @update:model-value="draft.weights[position.id] = $event"
        />
      </div>
    </div>
    <p v-if="!weighted && draft.measured.length > 1" class="muted small">
      This method leaves out all but the first.
    </p>
  </PanelSection>
</template>

<style scoped>
.position {
  gap: 4px;
  margin-bottom: 2px;
}

.weight {
  width: 58px;
}
</style>
