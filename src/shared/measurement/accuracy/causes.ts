import { SPEED_OF_SOUND_M_PER_S } from '../../geometry'
import { added } from '../../signal/statistics'
import { NOISE_REMEDY } from '../checks/quality-findings'
import { DROPOUT_REMEDY, findHole } from '../checks/screening'
import { describeTransient, type Transient } from '../checks/transients'
import type { Code } from '../findings'
import { compressionOf } from './compression'
import {
  aheadOfTheSound,
  disagreementWithChirps,
  flattening,
  type JudgedTake,
  mistiming,
  noiseAndScatter,
  swellsInTheDecay,
} from './error-sources'
import type { Leakage } from './leakage'

// Gives each part of a take's error its likeliest cause, by the signs that came with it. The error has three parts:
// steady noise, a gain that depends on the level, and whatever changed during the take.

export interface Cause {
  readonly code: Code
  /** What was seen, and what it points to. */
  readonly sign: string
  readonly remedy: string
  readonly leakage: Leakage
  /** When a finding names it; by default, if it is costly. Noise and distortion have warnings of their own. */
  readonly named?: 'always' | 'if costly' | 'in a refusal'
}

type Explanation = Omit<Cause, 'leakage'>

/** No seated head moves by the 5 cm that this time stands for. */
const MOST_SWAY_SECONDS = 150e-6
/** A difference lies mainly in the magnitudes, or in one gain, when this share of it does. Noise puts half there. */
const MAINLY = 0.7
/** A mismatch of less than this, −50 dB, is too small to tell what kind it is. */
const TELLING_MISMATCH = 1e-5

const GAIN_REMEDY =
  'Turn off automatic gain, limiters and loudness in the recorder and the player, lower the level a little, and leave the volume alone.'
const MOVEMENT_REMEDY = 'Support the head, turn off fans, and use more averages of shorter sweeps.'
const NOISE: Explanation = {
  code: 'low-snr',
  sign: 'Noise covers the sweeps.',
  remedy: NOISE_REMEDY,
  named: 'in a refusal',
}

/** A source accounts for a sum of errors when it comes within this of it. */
const ACCOUNTS_DB = 6
/** A gain that changes by this much is reported even where it harms all paths alike, as it still bends their level. */
const REPORTED_REDUCTION_DB = 1

/** `separationDb` scores a leakage. */
export function causesOf(take: JudgedTake, separationDb: (leakage: Leakage) => number): Cause[] {
  const positions = take.loudspeakers.flatMap(({ sweeps }) => sweeps.map(({ position }) => position))
  const hole = findHole(take, Math.min(...positions), Math.max(...positions) + take.deconvolver.probeSamples)
  const { noise, scatter } = noiseAndScatter(take)
  const timing = mistiming(take)
  const ofLoneSweeps = [disagreementWithChirps(take), aheadOfTheSound(take), swellsInTheDecay(take)]
  const changes = added([scatter, timing, ...ofLoneSweeps])
  const accountsForChanges = (source: Leakage): boolean =>
    separationDb(source) < separationDb(changes) + ACCOUNTS_DB
  const timingLeads = accountsForChanges(timing)
  const explanation = explainTransients(take, hole, timingLeads) ?? explainChange(take, timingLeads)
  const ofNoise = { ...NOISE, leakage: noise }
  const ofGain = gainCauseOf(take)
  const withChanges = (cause: Cause): Cause => ({ ...cause, leakage: added([cause.leakage, changes]) })

  // A compressor makes clicks and parts the chirps from the sweeps, so those changes need no cause of their own.
  const isCompressed = ofGain.code === 'changing-gain' && accountsForChanges(ofGain.leakage)
  if (isCompressed && !hole) return [ofNoise, withChanges(ofGain)]
  // Noise is never quite steady, so changes that cost less than it does are put down to it.
  const isWithinNoise = separationDb(noise) < separationDb(changes)
  if (isWithinNoise && explanation.named !== 'always') return [withChanges(ofNoise), ofGain]
  return [ofNoise, ofGain, { ...explanation, leakage: changes }]
}

/** A gain that depends on the level is measured by the chirps where it can be, and is otherwise told from the harmonics. */
function gainCauseOf(take: JudgedTake): Cause {
  const compression = compressionOf(take)
  if (!compression) {
    const sign = 'The sweeps are distorted, by a loudspeaker or by a microphone input that clips.'
    const remedy = 'Lower the level and the microphone gain.'
    return { code: 'distortion', sign, remedy, leakage: flattening(take), named: 'in a refusal' }
  }
  const { reductionDb, leakage } = compression
  const sign = `The gain changes with the level: a compressor, automatic gain or clipping turns the sweeps down by up to ${reductionDb.toFixed(1)} dB.`
  const named = reductionDb >= REPORTED_REDUCTION_DB ? 'always' : 'if costly'
  return { code: 'changing-gain', sign, remedy: GAIN_REMEDY, leakage, named }
}

/** A transient counts where it is still in the average. */
function explainTransients(take: JudgedTake, hole: string | null, timingLeads: boolean): Explanation | null {
  if (hole) return { code: 'dropout', sign: hole, remedy: DROPOUT_REMEDY, named: 'always' }
  const { sampleRateHz, averages } = take
  const used = averages.map((average) => average.used)
  const [all, lone] = [used, used.filter(({ length }) => length === 1)].map((repeats) =>
    repeats.flat().flatMap(({ transient }) => transient ?? []),
  )
  // A gap is certainly a fault, and in a sweep with no repeat nothing can show that a transient was harmless.
  const serious = all.find(({ kind }) => kind === 'gap') ?? lone.at(0)
  if (serious) return { ...explainTransient(serious, sampleRateHz), named: 'always' }
  return all.length > 0 && !timingLeads ? explainTransient(all[0], sampleRateHz) : null
}

function explainTransient(transient: Transient, sampleRateHz: number): Explanation {
  const what = `A sweep was disturbed by ${describeTransient(transient, sampleRateHz)}`
  const repeats = 'With more averages, a spoilt repeat is left out.'
  if (transient.kind === 'thump')
    return { code: 'disturbance', sign: `${what}.`, remedy: `Measure again in quiet. ${repeats}` }
  const why =
    transient.kind === 'gap'
      ? 'which lost frames or a codec may have left'
      : 'which may be a tick in the room or lost frames'
  return { code: 'dropout', sign: `${what}, ${why}.`, remedy: `${DROPOUT_REMEDY} ${repeats}` }
}

/** A movement changes the phase of a response, and a player or a recorder mostly its magnitude. */
function explainChange({ timing, sampleRateHz }: JudgedTake, timingLeads: boolean): Explanation {
  const { mismatch, magnitudeShare, gainShare } = timing.change
  const wanderSeconds = timing.wanderSamples / sampleRateHz
  if (wanderSeconds > MOST_SWAY_SECONDS) {
    const sign =
      'The sweeps are far out of step. Frames were probably lost in several places, or the player changes its speed.'
    return { code: 'dropout', sign, remedy: DROPOUT_REMEDY }
  }
  if (timingLeads) {
    const millimetres = (1000 * wanderSeconds * SPEED_OF_SOUND_M_PER_S).toFixed(1)
    const sign = `The sound’s time of flight wandered by ${(1e6 * wanderSeconds).toFixed(0)} µs, most likely because the head moved by about ${millimetres} mm.`
    return { code: 'movement', sign, remedy: MOVEMENT_REMEDY }
  }
  const liesMainlyIn = (share: number): boolean => mismatch > TELLING_MISMATCH && share > MAINLY
  if (liesMainlyIn(gainShare)) {
    const sign =
      'The gain changed during the take: the volume was touched, or automatic gain or a compressor is on.'
    return { code: 'changing-gain', sign, remedy: GAIN_REMEDY }
  }
  if (liesMainlyIn(magnitudeShare)) {
    return {
      code: 'unsteady-treble',
      sign: 'The level of some frequencies changes from moment to moment, probably through a codec or a poor resampler.',
      remedy: 'Use a cable, an uncompressed file, and each device’s own rate.',
    }
  }
  return {
    code: 'movement',
    sign: 'The response changed during the take. The cause is uncertain: a head that turned, a passing noise or a codec would each do it.',
    remedy: 'Keep the head still and the place quiet, and play and record without compression.',
  }
}
