<script setup lang="ts">
import { computed } from 'vue'
import type { LiveReport } from '#shared/api/live'
import { useRig } from '../../stores/rig'
import { formatDb } from '../../ui/format'
import HeadShape from '../../ui/HeadShape.vue'
import { SEATED_WORDS, seatingWords, unseenWords } from './seating-words'

/** The drawing is in centimetres. It shows a shift this many times larger, up to its edge. */
const MAGNIFIED = 4
const REACH_CM = 9
/** Beyond this misfit, the paths have changed in a way that no movement of the head explains. */
const MISFIT_M = 0.003
/** Noise this close to the crosstalk takes a decibel or more off the separation. */
const NOISE_MARGIN_DB = 6

const { seating } = defineProps<{ seating: LiveReport['seating'] }>()
const rig = useRig()
const reading = computed(() => (typeof seating === 'string' ? null : seating))
const words = computed(() => reading.value && seatingWords(reading.value.displacement))
const doubtful = computed(() => (reading.value?.displacement.misfitM ?? 0) > MISFIT_M)
const noisy = computed(() => {
  const separation = reading.value?.separation
  return separation && separation.signalToNoiseDb < separation.nowDb + NOISE_MARGIN_DB
})

const transform = computed(() => {
  const { xM, yM, yawDeg } = reading.value?.displacement ?? {}
  const drawn = (metres?: number | null): number =>
    Math.max(-REACH_CM, Math.min(REACH_CM, -100 * MAGNIFIED * (metres ?? 0)))
  return `translate(${drawn(yM)}px, ${drawn(xM)}px) rotate(${-(yawDeg ?? 0)}deg)`
})
</script>

<template>
  <section class="card padded row fixed seating" aria-label="Where the head is">
    <svg
      viewBox="-21 -22 42 42"
      role="img"
      :aria-label="`The head from above, with its shift drawn ${MAGNIFIED} times larger`"
    >
      <HeadShape v-if="reading" class="head" :style="{ transform }" />
      <HeadShape ghost />
    </svg>
    <div class="stack grow">
      <MessageBox v-if="seating === 'unheard'" severity="warning">
        Not every loudspeaker's chirp is heard. Keep still and quiet, or check the level in the Rig step.
      </MessageBox>
      <p v-else-if="!reading" class="headline muted">Listening to the chirps…</p>
      <template v-else>
        <p class="headline" :class="{ seated: !words && !doubtful }" role="status">
          {{ words || SEATED_WORDS }}
        </p>
        <p class="small muted">
          {{ rig.simulated ? 'Simulated. ' : '' }}{{ unseenWords(reading.displacement) }}
        </p>
        <MessageBox v-if="doubtful" severity="warning" class="small">
          No movement of the head explains the paths. It may still be moving, or a loudspeaker or the wiring
          has changed.
        </MessageBox>
      </template>
    </div>
    <dl
      v-if="reading?.separation"
      data-help="The design's effective separation, predicted from the latest chirps. The Verify step measures it through the filters."
    >
      <dt class="small muted">Effective separation</dt>
      <dd class="headline">{{ formatDb(reading.separation.nowDb) }}</dd>
      <dd class="small muted">predicted; {{ formatDb(reading.separation.storedDb) }} on the stored take</dd>
      <dd v-if="noisy" class="small muted">Noise may hold this figure down.</dd>
    </dl>
  </section>
</template>

<style scoped>
.seating {
  gap: 20px;
}

svg {
  width: 132px;
  height: 132px;
}

.head {
  transition: transform 0.3s;
}

/* It is read from the seat, a few metres away. */
.headline {
  font-size: 24px;
  font-variant-numeric: tabular-nums;
  font-weight: 600;
  line-height: 1.2;
}

.seated {
  color: var(--good);
}

dl {
  flex: none;
  min-width: 220px;
}
</style>
