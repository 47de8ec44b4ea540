import type { NamedBytes } from '../formats/named-bytes'
import { littleBenefit, seatedSentence } from '../scoring/seated-text'
import { loudspeakerCount, type PathSet } from '../signal/paths'
import type { Figures } from './prepare'
import { labelOf } from './routing'
import type { Separation } from './separation'
import type { CommonOptions, LoadingStep, Subject, Written } from './target'
import { oneLine, plainLines, textFile } from './text'

export const SIMULATED = 'SIMULATED: this comes from a model, not from a measurement.'

export function pathOrder(set: PathSet): string {
  if (set.kind === 'plant') return 'XY runs from loudspeaker X to ear Y.'
  const sums =
    loudspeakerCount(set) === 2
      ? 'left = LL*inL + RL*inR, right = LR*inL + RR*inR'
      : 'loudspeaker 1 = L1*inL + R1*inR, and so on'
  return `XY runs from input X to loudspeaker Y: ${sums}.`
}

/** Each loudspeaker as the paths' names have it, with its own name and the output that it plays on. */
export function loudspeakerList(
  count: number,
  names?: readonly string[],
  outputs?: readonly number[],
): string[] {
  if (!names && !outputs) return []
  const items = Array.from({ length: count }, (_, index) =>
    [labelOf(index, count), names && `(${oneLine(names[index])})`, outputs && `on output ${outputs[index]}`]
      .filter(Boolean)
      .join(' '),
  )
  return [`Loudspeakers: ${items.join(', ')}.`]
}

export function latencySentence(samples: number, sampleRateHz: number): string {
  return `Latency ${Number(((1000 * samples) / sampleRateHz).toFixed(1))} ms: the direct paths peak after ${samples} samples.`
}

export const SEPARATION_BASES: Readonly<Record<Separation['basis'], string>> = {
  'design-data': 'predicted on design data',
  'given-plant': 'predicted on the plant given',
  'no-plant': 'had the filters cancelled perfectly',
}

/** Beyond this, a figure without a plant only says that nothing of note was lost. */
const LOSSLESS_DB = 100
/** Viewers notice sound that comes about this much later than the picture. */
const NOTICED_LATENCY_MS = 100

/** What the reader must know before relying on the files. */
export function cautionsOf(subject: Subject, figures: Figures, options: CommonOptions): string[] {
  const { sampleRateHz, gainDb, peakGainDb, attenuationDb, latencyMs, shortened, taps } = figures
  const isFilters = subject.set.kind === 'filters'
  const lackingDb = peakGainDb - (attenuationDb ?? 0)
  const cautions: [unknown, string][] = [
    [gainDb < options.gain, `The gain was lowered from ${options.gain} dB so that no tap clips.`],
    [
      shortened,
      `Cut from ${shortened?.fromTaps} to ${taps} taps by one window. What was lost lies ${(-Number(shortened?.errorDb)).toFixed(1)} dB below the whole.`,
    ],
    [
      sampleRateHz < Math.min(44100, subject.set.sampleRateHz),
      `At this rate the response holds only to ${Math.floor(0.45 * sampleRateHz)} Hz.`,
    ],
    [
      isFilters && lackingDb > 0.05,
      `Loud input can clip: leave ${lackingDb.toFixed(1)} dB of headroom, or export with a lower gain.`,
    ],
    [
      isFilters && latencyMs > NOTICED_LATENCY_MS,
      `These filters delay the sound by ${Math.round(latencyMs)} ms, which is noticed beside a picture.`,
    ],
  ]
  return [
    ...(subject.simulated ? [SIMULATED] : []),
    ...(subject.standIn ? [subject.standIn.remark] : []),
    ...(subject.concerns ?? []).map(oneLine),
    ...(subject.seated ? littleBenefit(subject.seated) : []),
    ...cautions.filter(([applies]) => applies).map(([, text]) => text),
  ]
}

const BEFORE_CUTTING = ' That is for the whole filters, and these shortened ones give less.'

/** Most important first, as some formats keep only the start of a comment. */
export function factsOf(subject: Subject, figures: Figures, cautions: readonly string[]): string[] {
  const { sampleRateHz, taps, gainDb, delaySamples, delayMs, latencySamples, attenuationDb, separation } =
    figures
  const { set, loudspeakerNames, outputs } = subject
  return [
    `${set.kind === 'plant' ? 'Loudspeaker-to-ear paths' : 'Crosstalk-cancellation filters'} from Transaural Lab: ${taps} taps at ${sampleRateHz} Hz.`,
    `Gain ${gainDb} dB and delay ${delaySamples} samples (${Number(delayMs.toFixed(3))} ms) against the original, the same for all paths.`,
    latencySentence(latencySamples, sampleRateHz),
    pathOrder(set),
    ...cautions,
    ...(attenuationDb
      ? [`Live playing is attenuated by ${attenuationDb} dB outside the taps, against clipping.`]
      : []),
    ...(subject.seated ? [seatedSentence(subject.seated) + (figures.shortened ? BEFORE_CUTTING : '')] : []),
    ...(separation ? [separationSentence(separation)] : []),
    ...loudspeakerList(loudspeakerCount(set), loudspeakerNames, outputs),
    `Name: ${oneLine(subject.name)}`,
  ]
}

function separationSentence({ basis, band, effectiveDb, effectiveBeforeDb, leftDb }: Separation): string {
  const start = `Effective separation as exported, from ${band.lowHz} to ${band.highHz} Hz, ${SEPARATION_BASES[basis]}`
  if (effectiveBeforeDb !== null)
    return `${start}: ${effectiveDb.toFixed(1)} dB, of ${effectiveBeforeDb.toFixed(1)} dB before export. The mean is ${leftDb.toFixed(1)} dB.`
  const figure = effectiveDb > LOSSLESS_DB ? `over ${LOSSLESS_DB}` : effectiveDb.toFixed(1)
  return `${start}: ${figure} dB. The real figure needs a plant, and is usually lower.`
}

export interface Noted extends Written {
  readonly steps: readonly LoadingStep[]
  readonly note: NamedBytes
}

/** Adds the note that states the `facts` and says how to load the files. */
export function withNote(written: Written, format: string, facts: readonly string[]): Noted {
  const steps = written.steps.map((step) => (typeof step === 'string' ? { text: step } : step))
  const instructions = steps.flatMap(({ text, command }, index) => [
    '',
    ...plainLines([text]).map((line, row) => (row === 0 ? `${index + 1}. ` : '   ') + line),
    ...(command ? ['', `       ${command}`] : []),
  ])
  const note = textFile(`README-${format}.txt`, [...plainLines(facts), '', 'How to load', ...instructions])
  return { files: written.files, steps, note }
}
