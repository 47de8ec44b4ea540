import type { z } from 'zod'
import type { NamedBytes } from '../formats/named-bytes'
import type { Pose, SpeakerPair } from '../geometry'
import { numberSetting, optionalNumberSetting } from '../settings'
import type { PathSet } from '../signal/paths'

/** Four paths on their way out, with what is known about them. */
export interface Subject {
  readonly kind: 'filters' | 'plant'
  /** The user's text: it reaches a file only through `fileSafeName` or `plainLines`. */
  readonly name: string
  readonly set: PathSet
  readonly createdAt: string
  readonly simulated?: boolean
  /** The filters stand in for a feedback controller. */
  readonly fromFeedback?: boolean
  readonly geometry?: { readonly speakers: SpeakerPair; readonly pose: Pose }
}

/** Signed integers of `bits` bits, each worth 2^−fractionBits. */
export interface FixedPoint {
  readonly bits: number
  readonly fractionBits: number
}

/** With `fractionBits` null, the point is placed so that the largest tap fits without a change of gain. */
export interface FixedPointRequest {
  readonly bits: number
  readonly fractionBits: number | null
}

/** What a target writes: the subject at its final rate, length and gain. */
export interface Delivery {
  readonly subject: Subject
  readonly set: PathSet
  readonly gainDb: number
  readonly delaySamples: number
  /** Safe in any file name and configuration, and ends in the rate. */
  readonly stem: string
  /** Sentences for the file's comment, if it can hold one. */
  readonly facts: readonly string[]
}

export interface LoadingStep {
  readonly text: string
  readonly command?: string
}

export interface Written {
  readonly files: readonly NamedBytes[]
  readonly steps: readonly LoadingStep[]
}

export const RATE = { label: 'Sample rate', unit: 'Hz', min: 8000, max: 768000, integer: true }
export const TAPS = { label: 'Most taps', unit: 'taps', min: 6, max: 2 ** 22, integer: true }

/** Every target's settings begin with these. */
export const commonSettings = {
  rate: optionalNumberSetting({
    ...RATE,
    help: 'The rate at which the target runs; the responses are resampled to it.',
    automatic: 'unchanged',
  }),
  taps: optionalNumberSetting({
    ...TAPS,
    help: 'Longer responses are cut to this many taps each, by one window for all four.',
    automatic: 'all',
  }),
  gain: numberSetting({
    label: 'Gain',
    help: 'One gain for all four paths; integer formats lower it if a tap would clip.',
    unit: 'dB',
    min: -80,
    max: 40,
    default: 0,
  }),
}

export interface CommonOptions {
  readonly rate: number | null
  readonly taps: number | null
  readonly gain: number
}

export interface Target<Options extends CommonOptions = CommonOptions> {
  readonly label: string
  /** One sentence on what is written. */
  readonly description: string
  /** A file format holds plants too. A program gets a configuration that plays the filters. */
  readonly kind: 'file' | 'program'
  /** The programs that the tests run on the files. With none, they follow the target's manual untried. */
  readonly runWith: readonly string[]
  readonly settings: z.ZodObject & z.ZodType<Options>
  /** Null, or left out, for floating point. */
  fixedPoint?(options: Options): FixedPointRequest | null
  write(delivery: Delivery, options: Options): Written | Promise<Written>
}

/** Gives `write` the type of the target's own settings. */
export function defineTarget<Options extends CommonOptions>(target: Target<Options>): Target {
  return target
}
