import type { Channel } from '../formats/sample-table'
import { LIMITS, requireAtMost } from '../limits'
import { concerning, Refusal } from '../refusal'
import { commonRate } from '../signal/audio'
import { sumOf } from '../signal/statistics'
import type { FirstAxis } from './channels'
import { requireSameRate } from './choices'
import { HESUVI_REMARK, hesuviOrder } from './hesuvi'
import type { Offer, Track } from './offer'
import { type ImportOptions, loudspeakersOf } from './options'
import { poseInName, stemOf } from './position-names'
import type { ResponseSource } from './source'
import { requireCommonTimeBase, timingWarnings } from './timing-checks'

const VARIABLES_SHOWN = 12

/** Files of one kind make a position of every `paths` channels. Any other mix is offered as a single position. */
function filesPerPosition(counts: readonly number[], paths: number): number {
  const [count] = counts
  if (counts.some((other) => other !== count)) return counts.length
  if (count >= paths) return 1
  return paths % count === 0 && (count * counts.length) % paths === 0 ? paths / count : counts.length
}

/** Deals files out to head positions, or with `onePosition` offers all their channels for one. */
export function offerFiles(
  sources: readonly ResponseSource[],
  options: ImportOptions,
  onePosition: boolean,
): Offer {
  for (const source of sources) requireResponses(source, sources.length === 1)
  const rates = sources.map((source) => ({ sampleRateHz: rateOf(source, options.sampleRateHz) }))
  const sampleRateHz = commonRate('The files', rates)
  const loudspeakers = loudspeakersOf(options)
  const counts = sources.map(({ channels }) => channels.length)
  const perPosition = onePosition ? sources.length : filesPerPosition(counts, 2 * loudspeakers)
  requireAtMost(sources.length / perPosition, LIMITS.positions, 'head positions')
  const firstFiles = sources.slice(0, perPosition)
  requireCommonTimeBase(firstFiles, loudspeakers)

  const startOf = ({ startSeconds, startSample = 0 }: Channel): number =>
    startSeconds === undefined ? startSample : startSeconds * sampleRateHz
  const origin = sources.flatMap(({ channels }) => channels.map(startOf)).reduce((a, b) => Math.min(a, b))
  const tracksOf = (file: number, channels: readonly Channel[] = []): Track[] => {
    const { name, others = [] } = sources[file]
    return channels.map((channel) => ({
      name: channel.name,
      label: counts[file] + others.length > 1 ? `${name}, ${channel.name}` : name,
      file,
      samples: channel.samples,
      delaySamples: startOf(channel) - origin,
    }))
  }
  const positions = Array.from({ length: sources.length / perPosition }, (_, position) => {
    const files = Array.from({ length: perPosition }, (_, index) => position * perPosition + index)
    const name = stemOf(files.map((file) => sources[file].name)) || `Position ${position + 1}`
    const tracks = (['channels', 'others'] as const).flatMap((part) =>
      files.flatMap((file) => tracksOf(file, sources[file][part])),
    )
    return { name, pose: poseInName(name), files, tracks }
  })

  const [{ grid }] = sources
  const isSquare = grid !== undefined && counts[0] === 4
  if (options.firstAxis && !isSquare)
    throw new Refusal('The first axis can be chosen only in a MAT array of two loudspeakers by two ears.')
  const firstAxis = options.firstAxis ?? grid?.firstAxis
  const guessesAxis = isSquare && !options.firstAxis && !options.channels
  const hesuvi = options.channels ? undefined : hesuviOrder(firstFiles, loudspeakers)
  return {
    sampleRateHz,
    positions,
    timeZeroSample: 0 - origin,
    suggested: hesuvi ?? suggestion(firstFiles, loudspeakers, firstAxis),
    firstAxis: isSquare ? firstAxis : undefined,
    warnings: [
      ...sources.flatMap(({ name, warnings }) => warnings.map((warning) => `${name}: ${warning}`)),
      guessesAxis &&
        `${grid.label} does not say the order of its axes. The first was taken to count the ${firstAxis}s; if it does not, LR and RL are exchanged, and you must choose the other first axis.`,
      hesuvi && HESUVI_REMARK,
      ...timingWarnings(sources, loudspeakers),
    ].filter((warning) => typeof warning === 'string'),
  }
}

/** The files' channels follow each other, so only an array that counts its loudspeakers first is reordered. */
function suggestion(
  sources: readonly ResponseSource[],
  loudspeakers: number,
  firstAxis: FirstAxis | undefined,
): Offer['suggested'] {
  const unnamed = sources.find(({ needsChoice }) => needsChoice)
  if (unnamed) return lacksVariables(unnamed)
  const counts = sources.map(({ channels }) => channels.length)
  const total = sumOf(counts)
  const areWholeLoudspeakers = counts.every((count) => count % 2 === 0) || total === counts.length
  if (total === 2 * loudspeakers && areWholeLoudspeakers) {
    return sources.flatMap(({ grid, channels }, file) => {
      const [first, count] = [sumOf(counts.slice(0, file)), counts[file]]
      const isReordered = grid && (count === 4 ? firstAxis : grid.firstAxis) === 'loudspeaker'
      return channels.map((_, path) => first + (isReordered ? (path >> 1) + ((path % 2) * count) / 2 : path))
    })
  }
  const expected =
    loudspeakers === 2
      ? 'one file of four channels, two of two (left loudspeaker first) or four of one (LL, LR, RL, RR)'
      : `${2 * loudspeakers} channels for ${loudspeakers} loudspeakers, each to the left and then to the right ear`
  const files = sources.length > 1 ? `${sources.length} files` : 'one file'
  const sizes = [...new Set(counts)].join(' and ')
  return `Expected ${expected}; found ${files} of ${sizes} ${sizes === '1' ? 'channel' : 'channels'}.`
}

function lacksVariables(source: ResponseSource): string {
  const variables = source.mat?.variables ?? []
  const shown = variables
    .toSorted((a, b) => Math.max(...b.shape) - Math.max(...a.shape))
    .slice(0, VARIABLES_SHOWN)
    .map(({ name, shape, className }) => `${name} (${shape.join(' × ')} ${className})`)
  const found = shown.join(', ') + (variables.length > shown.length ? ' and more' : '') || 'none'
  return `${source.name}: Expected the real vectors h_ll, h_lr, h_rl and h_rr, or one matrix of four columns; found ${found}.`
}

function requireResponses(source: ResponseSource, isAlone: boolean): void {
  const { name, channels, others = [], kind } = source
  if (kind === 'mat' && channels.length + others.length < (isAlone ? 4 : 1))
    throw new Refusal(lacksVariables(source))
  if (!channels[0]?.samples.length) throw new Refusal(`${name}: The file holds no samples.`)
  if (source.header?.minimumPhase) {
    throw new Refusal(
      `${name}: This is the minimum-phase version of a response, which has lost the delays that cancellation ` +
        'depends on. Export the measured impulse response.',
    )
  }
}

/** The user can mend this by giving the rate. */
export class MissingRate extends Refusal {}

export function rateOf(source: ResponseSource, givenRateHz: number | undefined): number {
  const { name, kind, sampleRateHz, needsChoice } = source
  const rateHz = sampleRateHz ?? givenRateHz
  if (rateHz === undefined) {
    const subject = needsChoice ? lacksVariables(source) : `${name}:`
    const hint = kind === 'mat' ? ' (no variable fs)' : ''
    throw new MissingRate(`${subject} The file gives no sample rate${hint}.`)
  }
  concerning(name, () => requireSameRate(rateHz, givenRateHz))
  return rateHz
}
