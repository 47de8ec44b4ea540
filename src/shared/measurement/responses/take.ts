import { Refusal } from '../../refusal'
import type { Audio } from '../../signal/audio'
import type { CurvePoints } from '../../signal/curve'
import { offsetOf, requireSound } from '../checks/screening'
import { loudspeakerLabels } from '../findings'
import type { Recording } from './deconvolve'

export type TakeKind = 'plant' | 'verification' | 'reference'

/** Each microphone's own response, which is taken out. A reference microphone's is the left one. */
export interface Calibration {
  readonly left: CurvePoints | null
  readonly right: CurvePoints | null
}

export interface TakeInput {
  /** The left ear, then the right; one channel for a reference. It may start early and have any rate. */
  readonly recording: Audio
  readonly kind?: TakeKind
  /** The loudspeakers' names in the stimulus' order, for the findings. */
  readonly names?: readonly string[]
  readonly calibration?: Calibration
  /** The plant's length, if it is not the stimulus' own. */
  readonly lengthSeconds?: number
}

/** What the analysis needs to know of any stimulus. */
interface Played {
  readonly plantRateHz: number
  readonly lengthSeconds: number
  /** The time in which the frequency rises by a factor e. Harmonic k arrives `riseSeconds`·ln k early. */
  readonly riseSeconds: number
  /** The harmonics of any other sweep do not line up. */
  readonly logarithmic: boolean
  /** The time from one sweep's start to the next one's, and how much response that leaves room for. */
  readonly periodSeconds: number
  readonly roomSeconds: number
}

/** A recording with what was played and what is wanted. Each stage of the analysis adds what it has found. */
export interface RawTake extends Recording, Played, Pick<TakeInput, 'calibration'> {
  readonly kind: TakeKind
  /** What findings call each loudspeaker. */
  readonly labels: readonly string[]
  /** A response lies from this long before its peak to `spanSeconds` after it. */
  readonly leadSeconds: number
  readonly spanSeconds: number
  /** The nearest whole number of the recording's samples. */
  readonly samplesIn: (seconds: number) => number
}

/** Faults are looked for in this much response, however little of it is kept. */
const LEAST_SPAN_SECONDS = 0.5
/** Filters ring long before their peak, and a subwoofer that bypasses the other drivers' processing leads them. */
const LEAD_SECONDS = { plant: 0.1, reference: 0.1, verification: 0.15 }

export function takeOf(input: TakeInput, loudspeakers: number, played: Played): RawTake {
  const { recording, kind = 'plant', names, calibration } = input
  if (recording.channels.length !== (kind === 'reference' ? 1 : 2)) {
    const what = kind === 'reference' ? 'one channel' : 'two channels (left ear, right ear)'
    throw new Refusal(`Expected a recording of ${what}; found ${recording.channels.length}.`)
  }
  requireSound(recording)
  return {
    ...withOffsets(recording),
    ...played,
    kind,
    calibration,
    labels:
      kind === 'verification'
        ? ['the left input', 'the right input']
        : loudspeakerLabels(loudspeakers, names),
    // The lead stays clear of the second harmonic, which comes ln 2 rise times ahead.
    leadSeconds: Math.min(LEAD_SECONDS[kind], 0.55 * played.riseSeconds),
    spanSeconds: Math.min(played.roomSeconds, Math.max(played.lengthSeconds, LEAST_SPAN_SECONDS)),
    samplesIn: (seconds) => Math.round(seconds * recording.sampleRateHz),
  }
}

export function withOffsets(audio: Audio): Recording {
  return { ...audio, offsets: audio.channels.map((samples) => offsetOf(samples, audio.sampleRateHz)) }
}
