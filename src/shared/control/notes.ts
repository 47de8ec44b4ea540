import type { DesignNote } from '../design/method'
import { SWEET_SPOT_DB } from '../evaluation/sweet-spot'
import { LONGEST_DELAY_SAMPLES } from './plant-model'
import type { FeedbackReport } from './report'
import type { FeedbackSettings } from './settings'

/** Below this gain the ears hardly change what the controller does. */
const WEAK_LOOP_DB = -20
/** Below this gain a full-scale input is too quiet to listen to, and making it up would overload any DSP's input. */
const USELESS_GAIN_DB = -40
/** At this boost the drive at one frequency is ten times the usual. */
const HIGH_BOOST_DB = 20
/** A loop should at least halve the crosstalk's amplitude, or come that close to filters. */
const WORTHWHILE_DB = 6

/** Why a loop that was found is of no use all the same. It is empty for a loop that is. */
export function shortcomingsOf({ positions }: Pick<FeedbackReport, 'positions'>): string[] {
  const [{ loop }] = positions
  const unstable = positions.filter((position) => !position.loop).length
  const shortcomings = unstable > 0 ? [`It is unstable at ${unstable} of ${positions.length} positions.`] : []
  if (!loop) return shortcomings
  const [figure, db] =
    loop.effectiveDb === undefined ? ['β', loop.separationDb] : ['effective separation', loop.effectiveDb]
  if (db <= SWEET_SPOT_DB) {
    shortcomings.push(
      `It has no sweet spot: even at the nominal position its ${figure} is ${db.toFixed(1)} dB, not over ${SWEET_SPOT_DB} dB.`,
    )
  }
  if (loop.gainDb < USELESS_GAIN_DB)
    shortcomings.push(`The ears get the input ${(-loop.gainDb).toFixed(0)} dB down.`)
  return shortcomings
}

/** What a user must know beside the figures. */
export function notesOn(
  { model, checks, positions, sampleRateHz }: Omit<FeedbackReport, 'notes' | 'curves'>,
  settings: FeedbackSettings,
): DesignNote[] {
  const notes: DesignNote[] = []
  const warn = (message: string): number => notes.push({ severity: 'warning', message })
  const tell = (message: string): number => notes.push({ severity: 'info', message })
  const span = (samples: number): string =>
    `${samples} samples (${((1000 * samples) / sampleRateHz).toFixed(1)} ms)`

  const unstable = positions.filter(({ loop }) => !loop).length
  if (unstable > 0)
    warn(
      `The loop is unstable at ${unstable} of ${positions.length} positions. Raise W_m until it lies above the uncertainty.`,
    )
  else if (checks.smallGain >= 1)
    tell(
      'The loop is stable at these positions, but W_m does not cover them, so it may be unstable close by.',
    )
  if (model.removedDelaySamples > 0) {
    warn(
      `A bulk delay of ${span(model.removedDelaySamples)} was removed. The controller and every figure are for a plant that answers that much sooner. Do not close it around the plant as measured.`,
    )
  }
  if (model.omittedDelaySamples > 0)
    warn(
      `A bulk delay of ${span(model.omittedDelaySamples)} is more than a model holds (${LONGEST_DELAY_SAMPLES}). It stays in the loop and counts as uncertainty, which leaves little gain.`,
    )
  if (model.delaySamples > 0)
    tell(
      `A bulk delay of ${span(model.delaySamples)} stays in the loop, as ${2 * model.delaySamples} of the model's states.`,
    )
  if (model.gateMs !== null)
    tell(
      `The model holds ${model.gateMs.toFixed(1)} ms after the first arrival. Later sound counts as uncertainty, and the figures include it.`,
    )
  if (model.errorDb > settings.modelErrorDb) {
    warn(
      `The model's error is ${model.errorDb.toFixed(1)} dB, not the ${settings.modelErrorDb} dB asked for. Allow more than ${settings.maxStates} states, shorten the gate or measure with less noise.`,
    )
  }
  if (positions.length === 1)
    warn('With one position, the design knows nothing of head movement. Add positions.')
  const { loop, naturalDb, leastSquares } = positions[0]
  if (
    loop &&
    loop.separationDb < Math.min(naturalDb + WORTHWHILE_DB, leastSquares.separationDb - WORTHWHILE_DB)
  )
    warn('The loop adds little to head shadowing here, as is usual in a room or a car. Filters do better.')
  if (loop && loop.gainDb < WEAK_LOOP_DB)
    tell(
      `The ears get the input ${(-loop.gainDb).toFixed(0)} dB down, so feedback does little and the loop works much like filters.`,
    )
  if (loop && loop.boostDb > HIGH_BOOST_DB)
    tell(
      `The loop needs ${loop.boostDb.toFixed(0)} dB of boost, where the plant is weakest. A higher weight on effort lowers that.`,
    )
  return notes
}
