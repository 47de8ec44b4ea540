import { loadKemar } from '#main/kemar'
import { NOMINAL_POSE } from '#shared/geometry'
import { analyse } from '#shared/measurement/analyse'
import type { Finding } from '#shared/measurement/findings'
import { Refusal } from '#shared/refusal'
import { framesOf } from '#shared/signal/audio'
import { fft, ifft, nextPowerOfTwo } from '#shared/signal/fft'
import { cropPaths, lengthOf, type Plant } from '#shared/signal/paths'
import { resamplePaths } from '#shared/signal/resample'
import { multiply, powerOf } from '#shared/signal/spectrum'
import { medianOf, peakIndex } from '#shared/signal/statistics'
import { simulatePlant } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { trueUsableDb } from '#test/real-life'
import { asymmetricPaths } from '#test/signals'
import { readPaths } from './benchmark'
import { type FaultyTake, faultyTake } from './faulty-takes'

const LOW_RATE_HZ = 16000

/** Most plants are at a low rate, which makes a take cheap. Timing matters most at a high one, so two have that. */
export async function truePlants(dataFolder?: string): Promise<Record<string, Plant>> {
  const kemar = await loadKemar()
  const simulated = (rate: number, ...scene: Parameters<typeof sceneOfPairs>) =>
    simulatePlant(kemar, sceneOfPairs(...scene), NOMINAL_POSE, rate)
  const measured = (file: string) => readPaths(dataFolder, file) as Plant
  const plants = {
    'synthetic room': asymmetricPaths({ sampleRateHz: LOW_RATE_HZ, length: 2000, tail: 0.005 }),
    'simulated car, headrest': simulated(LOW_RATE_HZ, 'car', 'headrest'),
    'simulated car, dashboard': simulated(LOW_RATE_HZ, 'car', 'dashboard'),
    'simulated free field, 48 kHz': simulated(48000, 'free-field', 'stereo'),
    ...(dataFolder && {
      'room-bbc': resamplePaths(measured('room-bbc/plant.wav'), LOW_RATE_HZ),
      'room-iosr': measured('room-iosr/yaw+00.wav'),
      'kemar-lateral, 44.1 kHz': measured('kemar-lateral/y+030mm.wav'),
    }),
  }
  const cropped = (plant: Plant) =>
    cropPaths(plant, 0, Math.min(lengthOf(plant), Math.round(0.25 * plant.sampleRateHz)))
  return Object.fromEntries(Object.entries(plants).map(([name, plant]) => [name, cropped(plant)]))
}

/** The whole sound's spectrum over each channel's. It is given the sound before the recorder's drift, which favours it. */
function plainDivision({ stimulus, sound }: FaultyTake, truth: Plant): Plant {
  const { sampleRateHz } = stimulus
  const size = nextPowerOfTwo(framesOf(sound) + sampleRateHz)
  const ears = sound.channels.map((samples) => fft(samples, size))
  const paths = stimulus.channels.map((played) => {
    const spectrum = fft(played, size)
    const power = powerOf(spectrum)
    const floor = 1e-3 * medianOf(power)
    const inverse = {
      re: spectrum.re.map((value, k) => value / (power[k] + floor)),
      im: spectrum.im.map((value, k) => -value / (power[k] + floor)),
    }
    return ears.map((ear) => ifft(multiply(ear, inverse)))
  })
  const start =
    peakIndex(paths[0][0], 0, sampleRateHz / 4) - peakIndex(truth.paths[0][0]) - sampleRateHz / 200
  return cropPaths({ kind: 'plant', sampleRateHz, paths }, Math.round(start), Math.round(sampleRateHz / 4))
}

/** A plant that no filters can be designed for gives no separation. */
function costOf(measured: Plant, truth: Plant): number {
  try {
    return trueUsableDb(measured, truth)
  } catch (error) {
    if (error instanceof Refusal) return 0
    throw error
  }
}

export interface Outcome {
  readonly kind: string
  readonly averages: number
  readonly accepted: boolean
  readonly statedDb: number | null
  /** What the take's plant gives on the true one or, if it was refused, what plain division gives. */
  readonly trueDb: number
  readonly findings: readonly Finding[]
}

export function judgeTake(kind: string, truth: Plant, seed: number): Outcome {
  const take = faultyTake(kind, truth, seed)
  const { plant, usableSeparationDb, findings } = analyse(take)
  const trueDb = costOf(plant ?? plainDivision(take, truth), truth)
  return {
    kind,
    averages: take.plan.averages,
    accepted: plant !== null,
    statedDb: usableSeparationDb,
    trueDb,
    findings,
  }
}

export const isOverrated = ({ accepted, statedDb, trueDb }: Outcome) =>
  accepted && trueDb < Math.min(statedDb ?? 30, 30) - 6
export const isWronglyRefused = ({ accepted, trueDb }: Outcome) => !accepted && trueDb >= 25
export const isWarnedOf = ({ findings }: Outcome) => findings.some(({ severity }) => severity !== 'info')
