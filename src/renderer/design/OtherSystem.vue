<script setup lang="ts">
import { computed } from 'vue'
import { METHODS } from '#shared/design/methods'
import type { Assessment } from '#shared/scoring/assessment'
import { includesAll, widestSystem } from '#shared/rig/systems'
import { useRemote } from '../lab/use-remote'
import { useDraft } from '../stores/draft'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { formatDb } from '../ui/format'

/** Sets the design for all loudspeakers beside a pair's, or the main pair's beside it, where the takes serve both. */
const rig = useRig()
const draft = useDraft()
const navigation = useNavigation()

const other = computed(() => {
  const own = draft.loudspeakerIds
  const system =
    own.length === 2
      ? widestSystem(rig.setup, { ...rig.system, loudspeakerIds: [...own] })
      : rig.setup.systems.find(({ loudspeakerIds }) => includesAll(own.slice(0, 2), loudspeakerIds))
  if (!system || system.loudspeakerIds.length === own.length || METHODS[draft.method].pairOnly) return null
  // A short path offers only the way to more loudspeakers.
  if (!navigation.isLab && own.length > 2) return null
  const recipe = draft.recipeWith(system.loudspeakerIds)
  // The figures compare only if both rest on the same positions.
  return recipe?.sources.length === draft.measured.length ? { system, recipe } : null
})

// It waits for the draft's own design, so that it never slows a slider.
const beside = useRemote('designs.preview', () =>
  other.value && !draft.preview.busy ? { recipe: other.value.recipe, shownIndex: 0 } : null,
)
const isBusy = computed(() => draft.preview.busy || beside.busy)

function figuresOf(assessment: Assessment | null): string {
  return isBusy.value || !assessment ? '…' : formatDb(assessment.seated?.effectiveDb)
}
</script>

<template>
  <div
    v-if="other && !beside.error"
    class="row small fixed beside"
    role="group"
    aria-label="Beside another system"
    :aria-busy="isBusy"
    data-help="Seated separation with the same settings, by the model."
  >
    <span class="ellipsis">
      <span class="muted">These {{ draft.loudspeakerIds.length }} loudspeakers:</span>
      {{ figuresOf(draft.preview.value) }}.
      <span class="muted">The same settings on “{{ other.system.name }}”:</span>
      <strong>{{ ` ${figuresOf(beside.value)}` }}</strong>
    </span>
    <AppButton variant="quiet" @click="draft.turnTo(other.system.loudspeakerIds)">Show it</AppButton>
  </div>
</template>

<style scoped>
.beside {
  --control-height: 22px;
  margin-block: -4px;
}
</style>
