import { LIMITS, requireAtMost } from '../limits'
import { about, Refusal } from '../refusal'
import { commonRate } from '../signal/audio'
import { requireSameRate } from './choices'
import type { Offer } from './offer'
import { poseInName, stemOf } from './position-names'
import type { ResponseSource } from './source'
import { rewWarnings, timingWarnings } from './timing-checks'

const VARIABLES_SHOWN = 12
const FILE_SETS =
  'one file of four channels, two of two (left loudspeaker first) or four of one (LL, LR, RL, RR)'

/** Files of one kind make a position of every four channels. Any other mix is offered as a single position. */
function filesPerPosition(counts: readonly number[]): number {
  const [count] = counts
  if (counts.some((other) => other !== count)) return counts.length
  if (count >= 4) return 1
  return count !== 3 && (count * counts.length) % 4 === 0 ? 4 / count : counts.length
}

/** Deals files out to head positions, or with `onePosition` offers all their channels for one. */
export function offerFiles(
  sources: readonly ResponseSource[],
  givenRateHz: number | undefined,
  onePosition: boolean,
): Offer {
  for (const source of sources) requireResponses(source, sources.length === 1)
  const sampleRateHz = commonRate(
    'The files',
    sources.map((source) => ({ sampleRateHz: rateOf(source, givenRateHz) })),
  )
  const counts = sources.map(({ channels }) => channels.length)
  const perPosition = onePosition ? sources.length : filesPerPosition(counts)
  requireAtMost(sources.length / perPosition, LIMITS.positions, 'head positions')

  const starts = sources.flatMap(({ channels }) => channels.map(({ startSeconds }) => startSeconds ?? 0))
  const originSeconds = starts.reduce((first, start) => Math.min(first, start))
  const positions = Array.from({ length: sources.length / perPosition }, (_, position) => {
    const files = Array.from({ length: perPosition }, (_, index) => position * perPosition + index)
    const name = stemOf(files.map((file) => sources[file].name)) || `Position ${position + 1}`
    const tracks = files.flatMap((file) =>
      sources[file].channels.map(({ name, samples, startSeconds = 0 }) => ({
        name,
        label: counts[file] > 1 ? `${sources[file].name}, ${name}` : sources[file].name,
        samples,
        delaySamples: (startSeconds - originSeconds) * sampleRateHz,
      })),
    )
    return { name, pose: poseInName(name), files, tracks }
  })

  return {
    sampleRateHz,
    positions,
    timeZeroSample: 0 - originSeconds * sampleRateHz,
    suggested: suggestion(sources, positions[0].tracks.length),
    warnings: [
      ...sources.flatMap((source) =>
        [...source.warnings, ...rewWarnings(source)].map((warning) => `${source.name}: ${warning}`),
      ),
      ...timingWarnings(sources),
    ],
  }
}

function suggestion(sources: readonly ResponseSource[], trackCount: number): Offer['suggested'] {
  const unnamed = sources.find(({ inOrder }) => !inOrder)
  if (unnamed) return lacksVariables(unnamed)
  const counts = sources.map(({ channels }) => channels.length)
  if (trackCount === 4 && new Set(counts).size === 1) return [0, 1, 2, 3]
  const files = sources.length > 1 ? `${sources.length} files` : 'one file'
  const sizes = [...new Set(counts)].join(' and ')
  return `Expected ${FILE_SETS}; found ${files} of ${sizes} ${sizes === '1' ? 'channel' : 'channels'}.`
}

function lacksVariables(source: ResponseSource): string {
  const variables = source.kind === 'mat' ? source.mat.variables : []
  const shown = variables
    .slice(0, VARIABLES_SHOWN)
    .map(({ name, shape, className }) => `${name} (${shape.join(' × ')} ${className})`)
  const found = shown.join(', ') + (variables.length > shown.length ? ' and more' : '') || 'none'
  return `${source.name}: Expected the real vectors h_ll, h_lr, h_rl and h_rr, or one matrix of four columns; found ${found}.`
}

function requireResponses(source: ResponseSource, isAlone: boolean): void {
  const { name, channels, kind } = source
  if (kind === 'mat' && channels.length < (isAlone ? 4 : 1)) throw new Refusal(lacksVariables(source))
  if (!channels[0]?.samples.length) throw new Refusal(`${name}: The file holds no samples.`)
  if ('header' in source && source.header.minimumPhase) {
    throw new Refusal(
      `${name}: This is the minimum-phase version of a response, which has lost the delays that cancellation ` +
        'depends on. Export the measured impulse response.',
    )
  }
}

/** The user can mend this by giving the rate. */
export class MissingRate extends Refusal {}

export function rateOf(source: ResponseSource, givenRateHz: number | undefined): number {
  const { name, kind, sampleRateHz, inOrder } = source
  const rateHz = sampleRateHz ?? givenRateHz
  if (rateHz === undefined) {
    const subject = inOrder ? `${name}:` : lacksVariables(source)
    throw new MissingRate(
      `${subject} The file gives no sample rate${kind === 'mat' ? ' (no variable fs)' : ''}.`,
    )
  }
  try {
    requireSameRate(rateHz, givenRateHz)
  } catch (error) {
    throw about(name, error)
  }
  return rateHz
}
