import { grouped } from '../limits'
import { withSofa } from '../formats/sofa/read'
import { concerning, Refusal } from '../refusal'
import { peakOf } from '../signal/audio'
import { firstArrivalSample } from '../signal/gate'
import { cropPaths, lengthOf, pathNames, pathsFromAudio, type Plant } from '../signal/paths'
import { placeTogether } from '../signal/placement'
import { chooseTracks } from './choices'
import { offerFiles } from './file-offer'
import { offerMatSession } from './mat-session'
import type { Offer, OfferedPosition, Track } from './offer'
import type { ImportOptions } from './options'
import { plantWarnings, seemsTransposed } from './plant-checks'
import { offerSofa } from './sofa-offer'
import type { ResponseSource, Source } from './source'

export interface ImportedPosition extends Omit<OfferedPosition, 'tracks'> {
  readonly plant: Plant
  /** Where each path came from, by its name. */
  readonly origins: Readonly<Record<string, string>>
  readonly warnings: readonly string[]
}

export interface Imported {
  readonly positions: readonly ImportedPosition[]
  /** The tracks that became the first position's paths, counted from 1. */
  readonly channels: readonly number[]
  /** Where the files' own time zero lies in the plants. It may be fractional, or negative after a cut. */
  readonly timeZeroSample: number
  /** How much was cut from the start of every path. */
  readonly cutSamples: number
  readonly places: Offer['places']
  readonly warnings: readonly string[]
}

/** The largest value of a 32-bit float, in which plants are stored. */
const MAX_SAMPLE = 3.4e38

const TRANSPOSED =
  'The data contradicts this order of axes: the delays and levels between the ears fit better with LR and RL ' +
  'exchanged. Unless the head was turned, choose the other first axis.'

export async function offerOf(
  sources: readonly Source[],
  options: ImportOptions,
  onePosition = false,
): Promise<Offer> {
  const responses: ResponseSource[] = []
  for (const source of sources) {
    if (source.kind === 'curve') {
      throw new Refusal(
        `${source.name}: This is a frequency response, which has no timing. A plant needs impulse responses.`,
      )
    }
    if (source.kind !== 'sofa') responses.push(source)
    else if (sources.length > 1)
      throw new Refusal(
        `${source.name}: A SOFA file is imported on its own, since it has no time base in common with other files.`,
      )
    else return concerning(source.name, () => withSofa(source.bytes, (sofa) => offerSofa(sofa, options)))
  }
  if (options.azimuthsDeg || options.emitters) {
    throw new Refusal('Azimuths and emitters can be chosen only in a SOFA file.')
  }
  const session = responses.length === 1 && offerMatSession(responses[0], options, onePosition)
  if (session) return session
  if (options.measurements?.some((number) => number > 1)) {
    throw new Refusal('A measurement can be chosen only in a SOFA or MAT file that holds several.')
  }
  return offerFiles(responses, options, onePosition)
}

function requireFinite({ label, samples }: Track): void {
  if (peakOf(samples) < MAX_SAMPLE) return
  const index = samples.findIndex((value) => !(Math.abs(value) < MAX_SAMPLE))
  throw new Refusal(`${label}: Sample ${grouped(index + 1)} is ${samples[index]}; expected a finite value.`)
}

/** Makes a plant of each position. All of them keep their levels and share one time origin. */
export function assemble(offer: Offer, options: ImportOptions): Imported {
  const { leadInMs } = options
  const sampleRateHz = Math.round(offer.sampleRateHz)
  const indices = offer.positions.map(({ tracks }) => chooseTracks(tracks, offer.suggested, options))
  const count = indices[0].length
  const chosen = offer.positions.map(({ tracks }, position) => indices[position].map((n) => tracks[n]))
  chosen.flat().forEach(requireFinite)
  const placed = placeTogether(chosen.flat())
  const plants = offer.positions.map(({ name }, position) => {
    const channels = placed.channels.slice(count * position, count * (position + 1))
    return concerning(name, () => pathsFromAudio({ sampleRateHz, channels }, 'plant'))
  })
  const arrival = Math.min(...plants.map(firstArrivalSample))
  const cut = leadInMs === undefined ? 0 : Math.max(0, arrival - Math.round((leadInMs * sampleRateHz) / 1000))
  const warnings = [...offer.warnings]
  if (Math.abs(sampleRateHz - offer.sampleRateHz) > 1e-3)
    warnings.push(`The rate of ${offer.sampleRateHz} Hz is stored as ${sampleRateHz} Hz.`)

  return {
    positions: offer.positions.map(({ name, pose, files }, position) => {
      const plant =
        cut > 0 ? cropPaths(plants[position], cut, lengthOf(plants[position]) - cut) : plants[position]
      const origins = Object.fromEntries(pathNames(plant).map((path, n) => [path, chosen[position][n].label]))
      const doubts = offer.firstAxis && count === 4 && seemsTransposed(plant) ? [TRANSPOSED] : []
      return { name, pose, files, plant, origins, warnings: [...doubts, ...plantWarnings(plant)] }
    }),
    channels: indices[0].map((index) => index + 1),
    timeZeroSample: offer.timeZeroSample + placed.addedDelaySamples - cut,
    cutSamples: cut,
    places: offer.places,
    warnings,
  }
}
