import { computed, type ComputedRef, ref, type Ref, watch } from 'vue'
import type { LiveReport } from '#shared/api/live'
import { splOffsetDb } from '#shared/measurement/live/calibrator'
import { Refusal } from '#shared/refusal'
import { type CalibratorReading, readingFor } from '#shared/rig/calibrator'
import { edit } from '../../lab/edit'
import { useRig } from '../../stores/rig'

const SIDES = ['left', 'right'] as const
/** The tone must have been steady for this many reports, which is over a second. */
const STEADY_REPORTS = 10

export interface Calibrator {
  /** By ear, those that still hold. */
  readonly readings: ComputedRef<(CalibratorReading | undefined)[]>
  /** Null unless both ears have a reading, because one plot cannot show two units. */
  readonly offsetsDb: ComputedRef<number[] | null>
  /** The ear that is being read. */
  readonly reading: Ref<number | null>
  readonly error: Ref<string | null>
  read(ear: number, calibratorDb: number): void
  forget(): void
}

export function useCalibrator(report: () => LiveReport | null): Calibrator {
  const rig = useRig()
  const stored = computed(() => rig.setup.calibratorReadings ?? [])
  const microphones = computed(() =>
    SIDES.map((side) => ({ ...rig.setup.ears[side], inputDevice: rig.setup.device?.inputDevice ?? '' })),
  )
  const readings = computed(() => microphones.value.map((microphone) => readingFor(stored.value, microphone)))
  const offsetsDb = computed(() => {
    const known = readings.value.flatMap((each) => each?.offsetDb ?? [])
    return known.length === SIDES.length ? known : null
  })
  const reading = ref<number | null>(null)
  const error = ref<string | null>(null)
  let levelDb = 0
  let heard: LiveReport[] = []

  function conclude(ear: number): void {
    try {
      const spectra = heard.map(({ bandPowers }) => bandPowers[ear])
      const offsetDb = splOffsetDb(spectra, Math.max(...heard.map(({ peakDb }) => peakDb[ear])), levelDb)
      const others = stored.value.filter((each) => each !== readings.value[ear])
      const latest = { ...microphones.value[ear], offsetDb, readAt: new Date().toISOString() }
      void edit('setup.update', { calibratorReadings: [...others, latest] })
    } catch (failure) {
      if (!(failure instanceof Refusal)) throw failure
      error.value = failure.message
    }
  }

  watch(report, (latest) => {
    const ear = reading.value
    if (ear === null || (latest && heard.push(latest) < STEADY_REPORTS)) return
    reading.value = null
    if (latest) conclude(ear)
  })

  return {
    readings,
    offsetsDb,
    reading,
    error,
    read(ear, calibratorDb) {
      heard = []
      levelDb = calibratorDb
      error.value = null
      reading.value = ear
    },
    forget: () => void edit('setup.update', { calibratorReadings: [] }),
  }
}
