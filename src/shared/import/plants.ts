import { grouped } from '../limits'
import { withSofa } from '../formats/sofa/read'
import { about, Refusal } from '../refusal'
import { peakOf } from '../signal/audio'
import { firstArrivalSample } from '../signal/gate'
import { PATH_NAMES, perPath, type PerPath } from '../signal/pair'
import { cropPaths, lengthOf, pathsFromAudio, type Plant } from '../signal/paths'
import { placeTogether } from '../signal/placement'
import { offerFiles } from './file-offer'
import { offerMatSession } from './mat-session'
import type { Offer, OfferedPosition, Track } from './offer'
import type { ImportOptions } from './options'
import { plantWarnings } from './plant-checks'
import { offerSofa } from './sofa-offer'
import type { ResponseSource, Source } from './source'

export interface ImportedPosition extends Omit<OfferedPosition, 'tracks'> {
  readonly plant: Plant
  /** Where each path came from. */
  readonly origins: PerPath<string>
  readonly warnings: readonly string[]
}

export interface Imported {
  readonly positions: readonly ImportedPosition[]
  /** The tracks that became LL, LR, RL and RR, counted from 1. */
  readonly channels: readonly number[]
  /** Where the files' own time zero lies in the plants. It may be fractional, or negative after a cut. */
  readonly timeZeroSample: number
  /** How much was cut from the start of every path. */
  readonly cutSamples: number
  readonly speakers: Offer['speakers']
  readonly warnings: readonly string[]
}

const PLANT_RATES_HZ = { low: 1000, high: 768_000 }
/** The largest value of a 32-bit float, in which plants are stored. */
const MAX_SAMPLE = 3.4e38

/** The user can mend this by choosing the channels. */
export class MissingChoice extends Refusal {}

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
    else if (sources.length > 1) throw new Refusal(`${source.name}: A SOFA file is imported on its own.`)
    else {
      return withSofa(source.bytes, (sofa) => offerSofa(sofa, options)).catch((error: unknown) => {
        throw about(source.name, error)
      })
    }
  }
  if (options.azimuthsDeg || options.emitters) {
    throw new Refusal('Azimuths and emitters can be chosen only in a SOFA file.')
  }
  const session = responses.length === 1 && offerMatSession(responses[0], options, onePosition)
  if (session) return session
  if (options.measurements?.some((number) => number > 1)) {
    throw new Refusal('A measurement can be chosen only in a SOFA or MAT file that holds several.')
  }
  return offerFiles(responses, options.sampleRateHz, onePosition)
}

function chooseTracks(
  { positions: [{ tracks }], suggested }: Offer,
  channels: ImportOptions['channels'],
): readonly number[] {
  if (!channels) {
    if (typeof suggested !== 'string') return suggested
    throw new (tracks.length < PATH_NAMES.length ? Refusal : MissingChoice)(suggested)
  }
  return channels.map((channel) => {
    const index = typeof channel === 'number' ? channel - 1 : tracks.findIndex(({ name }) => name === channel)
    if (tracks[index]) return index
    const offered = tracks.slice(0, 16).map(({ label }, n) => `${n + 1} (${label})`)
    throw new Refusal(`There is no channel ${channel}. There are ${tracks.length}: ${offered.join(', ')}.`)
  })
}

function requireFinite({ label, samples }: Track): void {
  if (peakOf(samples) < MAX_SAMPLE) return
  const index = samples.findIndex((value) => !(Math.abs(value) < MAX_SAMPLE))
  throw new Refusal(`${label}: Sample ${grouped(index + 1)} is ${samples[index]}; expected a finite value.`)
}

/** Makes a plant of each position. All of them keep their levels and share one time origin. */
export function assemble(offer: Offer, { channels, leadInMs }: ImportOptions): Imported {
  const sampleRateHz = Math.round(offer.sampleRateHz)
  if (sampleRateHz < PLANT_RATES_HZ.low || sampleRateHz > PLANT_RATES_HZ.high) {
    throw new Refusal(
      `A plant's sample rate must lie between ${PLANT_RATES_HZ.low} and ${PLANT_RATES_HZ.high} Hz; found ${offer.sampleRateHz} Hz.`,
    )
  }
  const indices = chooseTracks(offer, channels)
  const tracks = offer.positions.flatMap((position) => indices.map((index) => position.tracks[index]))
  tracks.forEach(requireFinite)
  const placed = placeTogether(tracks)
  const plants = offer.positions.map(({ name }, position) => {
    try {
      return pathsFromAudio(
        { sampleRateHz, channels: placed.channels.slice(4 * position, 4 * position + 4) },
        'plant',
      )
    } catch (error) {
      throw about(name, error)
    }
  })
  const arrival = Math.min(...plants.map(firstArrivalSample))
  const cut = leadInMs === undefined ? 0 : Math.max(0, arrival - Math.round((leadInMs * sampleRateHz) / 1000))

  return {
    positions: offer.positions.map(({ name, pose, files }, position) => {
      const plant =
        cut > 0 ? cropPaths(plants[position], cut, lengthOf(plants[position]) - cut) : plants[position]
      const origins = perPath((_, index) => tracks[4 * position + index].label)
      return { name, pose, files, plant, origins, warnings: plantWarnings(plant) }
    }),
    channels: indices.map((index) => index + 1),
    timeZeroSample: offer.timeZeroSample + placed.addedDelaySamples - cut,
    cutSamples: cut,
    speakers: offer.speakers,
    warnings: [
      ...offer.warnings,
      ...(Math.abs(sampleRateHz - offer.sampleRateHz) > 1e-3
        ? [`The rate of ${offer.sampleRateHz} Hz is stored as ${sampleRateHz} Hz.`]
        : []),
    ],
  }
}
