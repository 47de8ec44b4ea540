import { computed, type ComputedRef, ref, type Ref, shallowRef, watch } from 'vue'
import type { LiveReport } from '#shared/api/live'
import {
  bandCentresHz,
  type HeldSpectrum,
  totalLevelDb,
  withSpectrum,
} from '#shared/measurement/live/band-spectrum'
import { powerToDb } from '#shared/signal/decibels'
import type { Trace } from '../../plots/trace'
import { useRig } from '../../stores/rig'
import type { Figure } from '../../ui/FigureStrip.vue'
import { formatNumber } from '../../ui/format'

const EARS = [
  { name: 'Left ear', colour: 'LL' },
  { name: 'Right ear', colour: 'RR' },
] as const
/** Digital silence is drawn here, so that it does not stretch the axis. */
const FLOOR_DB = -180

interface Spectrum {
  readonly averagingSeconds: Ref<number>
  readonly holdsPeaks: Ref<boolean>
  readonly unit: ComputedRef<string>
  readonly traces: ComputedRef<Trace[]>
  readonly levels: ComputedRef<Figure[]>
  clear(): void
}

/** Averages the live reports. With an offset for each ear, the levels are in dB SPL. */
export function useSpectrum(
  report: () => LiveReport | null,
  offsetsDb: () => readonly number[] | null,
): Spectrum {
  const rig = useRig()
  const averagingSeconds = ref(1)
  const holdsPeaks = ref(false)
  const held = shallowRef<readonly HeldSpectrum[]>([])
  const clear = (): void => void (held.value = [])
  const centresHz = computed(() => bandCentresHz(rig.setup.device?.sampleRateHz ?? 48000))
  watch([holdsPeaks, centresHz], clear)
  watch(
    report,
    (latest) => {
      if (!latest) return
      held.value = latest.bandPowers.map((powers, ear) =>
        withSpectrum(held.value[ear], powers, latest.seconds, averagingSeconds.value),
      )
    },
    // Two reports may arrive between two frames of the screen, and a peak may be in either.
    { flush: 'sync' },
  )

  const unit = computed(() => (offsetsDb() ? 'dB SPL' : 'dBFS'))
  const shown = (db: number, ear: number): number => Math.max(FLOOR_DB, db) + (offsetsDb()?.[ear] ?? 0)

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
        formatNumber(average && shown(totalLevelDb(average, centresHz.value, weighting), ear), 1, unit.value)
      return {
        label: name,
        value: level('Z'),
        note: `${level('A')} A-weighted`,
        help: 'The RMS level from 20 Hz to 20 kHz, averaged like the spectrum. It includes the gain of the ear itself.',
      }
    }),
  )

  return { averagingSeconds, holdsPeaks, unit, traces, levels, clear }
}
