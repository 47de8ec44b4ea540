import type { NamedBytes } from '../formats/named-bytes'
import type { Figures } from './prepare'
import type { Separation } from './separation'
import type { CommonOptions, LoadingStep, Subject } from './target'
import { oneLine, plainLines, textFile } from './text'

export const SIMULATED = 'SIMULATED: this comes from a model, not from a measurement.'

const NO_FEEDBACK =
  'These filters are the feed-forward equivalent of a feedback design. They have no feedback, so they do not correct for a head that moves.'

export const PATH_ORDER = {
  filters: 'XY runs from input X to loudspeaker Y: left = LL*inL + RL*inR, right = LR*inL + RR*inR.',
  plant: 'XY runs from loudspeaker X to ear Y.',
}

export const SEPARATION_BASES: Readonly<Record<Separation['basis'], string>> = {
  'design-data': 'predicted on design data',
  'given-plant': 'predicted on the plant given',
  'no-plant': 'had the filters cancelled perfectly',
}

/** Beyond this, a figure without a plant only says that nothing of note was lost. */
const LOSSLESS_DB = 100

/** What the reader must know before relying on the files. */
export function cautionsOf(subject: Subject, figures: Figures, options: CommonOptions): string[] {
  const { sampleRateHz, gainDb, peakGainDb, shortened, taps } = figures
  const cautions: [unknown, string][] = [
    [subject.simulated, SIMULATED],
    [subject.fromFeedback, NO_FEEDBACK],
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
      subject.kind === 'filters' && peakGainDb > 0.05,
      `Loud input can clip: leave ${peakGainDb.toFixed(1)} dB of headroom, or export with a lower gain.`,
    ],
  ]
  return cautions.filter(([applies]) => applies).map(([, text]) => text)
}

/** Most important first, as some formats keep only the start of a comment. */
export function factsOf(subject: Subject, figures: Figures, cautions: readonly string[]): string[] {
  const { sampleRateHz, taps, gainDb, delaySamples, delayMs, separation } = figures
  return [
    `${subject.kind === 'plant' ? 'Loudspeaker-to-ear paths' : 'Crosstalk-cancellation filters'} from Transaural Lab: ${taps} taps at ${sampleRateHz} Hz.`,
    `Gain ${gainDb} dB and delay ${delaySamples} samples (${Number(delayMs.toFixed(3))} ms) against the original, the same for all four paths.`,
    PATH_ORDER[subject.kind],
    ...cautions,
    ...(separation ? [separationSentence(separation)] : []),
    `Name: ${oneLine(subject.name)}`,
  ]
}

function separationSentence({ basis, band, beforeDb, leftDb }: Separation): string {
  const start = `Separation left from ${band.lowHz} to ${band.highHz} Hz, ${SEPARATION_BASES[basis]}`
  if (beforeDb !== null)
    return `${start}: ${leftDb.toFixed(1)} dB, of ${beforeDb.toFixed(1)} dB before export.`
  const figure = leftDb > LOSSLESS_DB ? `over ${LOSSLESS_DB}` : leftDb.toFixed(1)
  return `${start}: ${figure} dB. The real figure needs a plant, and is usually lower.`
}

export function noteFile(
  format: string,
  facts: readonly string[],
  steps: readonly LoadingStep[],
): NamedBytes {
  const instructions = steps.flatMap(({ text, command }, index) => [
    '',
    ...plainLines([text]).map((line, row) => (row === 0 ? `${index + 1}. ` : '   ') + line),
    ...(command ? ['', `       ${command}`] : []),
  ])
  return textFile(`README-${format}.txt`, [...plainLines(facts), '', 'How to load', ...instructions])
}
