<script setup lang="ts">
import { Eraser } from '@lucide/vue'
import { computed, ref, shallowRef, watch } from 'vue'
import type { LiveReport } from '#shared/api/live'
import {
  bandCentresHz,
  BANDS_PER_OCTAVE,
  type HeldSpectrum,
  totalLevelDb,
  withSpectrum,
} from '#shared/measurement/live/band-spectrum'
import { CLIPPING_DB } from '#shared/measurement/live/calibrator'
import { earReadings } from '#shared/rig/setup'
import { powerToDb } from '#shared/signal/decibels'
import LinePlot from '../../plots/LinePlot.vue'
import type { Trace } from '../../plots/trace'
import { useRig } from '../../stores/rig'
import FigureStrip from '../../ui/FigureStrip.vue'
import { formatNumber } from '../../ui/format'

/** Averages the live reports, afresh after a break. `report` is a getter, as a prop changes only with a redraw. */
const { report } = defineProps<{ report: () => LiveReport | null; empty: string }>()

const AVERAGING = [
  { value: 0, label: 'None' },
  { value: 1, label: '1 s' },
  { value: 4, label: '4 s' },
  { value: 16, label: '16 s' },
  { value: Infinity, label: 'Until cleared' },
]
const EARS = [
  { name: 'Left ear', colour: 'LL' },
  { name: 'Right ear', colour: 'RR' },
] as const
/** Digital silence is drawn here, so that it does not stretch the axis. */
const FLOOR_DB = -180
const DBFS = { unit: 'dBFS', min: -140, max: 0 }
const DB_SPL = { unit: 'dB SPL', min: -20, max: 120 }

const rig = useRig()
const averagingSeconds = ref(1)
const holdsPeaks = ref(false)
const held = shallowRef<readonly HeldSpectrum[]>([])
const clear = (): void => void (held.value = [])
const centresHz = computed(() => bandCentresHz(rig.setup.device?.sampleRateHz ?? 48000))
watch([holdsPeaks, centresHz], clear)

function hear(latest: LiveReport | null): void {
  if (!latest) return clear()
  held.value = latest.bandPowers.map((powers, ear) =>
    withSpectrum(held.value[ear], powers, latest.seconds, averagingSeconds.value),
  )
}
// Two reports may arrive between two redraws, and a peak may be in either.
watch(() => report(), hear, { flush: 'sync' })

/** Null unless both ears have a calibrator's reading, because one plot cannot show two units. */
const offsetsDb = computed(() => {
  const known = earReadings(rig.setup).flatMap((reading) => reading?.offsetDb ?? [])
  return known.length === EARS.length ? known : null
})
const scale = computed(() => (offsetsDb.value ? DB_SPL : DBFS))
const shown = (db: number, ear: number): number => Math.max(FLOOR_DB, db) + (offsetsDb.value?.[ear] ?? 0)

const traces = computed(() =>
  held.value.flatMap(({ average, peak }, ear) => {
    const { name, colour } = EARS[ear]
    const trace = (label: string, powers: Float64Array): Trace => ({
      label,
      x: centresHz.value,
      y: powers.map((power) => shown(powerToDb(power), ear)),
      colour,
      smoothing: 'none',
    })
    return [
      trace(name, average),
      ...(holdsPeaks.value ? [{ ...trace(`${name}, peak`, peak), dashed: true }] : []),
    ]
  }),
)

const levels = computed(() =>
  EARS.map(({ name }, ear) => {
    const average = held.value.at(ear)?.average
    const level = (weighting: 'Z' | 'A'): string =>
      formatNumber(
        average && shown(totalLevelDb(average, centresHz.value, weighting), ear),
        1,
        scale.value.unit,
      )
    return {
      label: name,
      value: level('Z'),
      note: `${level('A')} A-weighted`,
      help: 'The RMS level from 20 Hz to 20 kHz, averaged like the spectrum. It includes the gain of the ear itself.',
    }
  }),
)
</script>

<template>
  <FigureStrip :figures="levels" />
  <LinePlot
    class="spectrum"
    :title="`Ears’ spectrum, 1/${BANDS_PER_OCTAVE} octave`"
    :traces
    :x="{ label: 'Frequency', unit: 'Hz', log: true, min: 20, max: 20000 }"
    :y="{ label: 'Level', ...scale }"
    :simulated="rig.simulated"
    :empty
  >
    <template #tools>
      <div class="row">
        <AppBadge v-if="report()?.peakDb.some((db) => db > CLIPPING_DB)" tone="error"
          >An input clips</AppBadge
        >
        <SelectField
          v-model="averagingSeconds"
          label="Averaging"
          :options="AVERAGING"
          help="A longer average steadies the noise, so that a hum or a whine stands out."
        />
        <SwitchField
          v-model="holdsPeaks"
          label="Hold peaks"
          help="Keeps the highest level in each band, to catch a tick or a rattle."
        />
        <AppButton :icon="Eraser" label="Clear the average and the peaks" @click="clear" />
      </div>
    </template>
  </LinePlot>
</template>

<style scoped>
.spectrum {
  flex: 1 0 215px;
}
</style>
