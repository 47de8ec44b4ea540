import { z } from 'zod'
import type { NamedBytes } from '../formats/named-bytes'
import type { Point, Pose } from '../geometry'
import type { SeatedScore } from '../scoring/seated'
import { choiceSetting, numberSetting, optionalNumberSetting } from '../settings'
import type { PathSet } from '../signal/paths'
import type { Output, Route } from './routing'

/** Filters or a plant on their way out, with what is known about them. */
export interface Subject {
  /** The user's text: it reaches a file only through `fileSafeName` or `plainLines`. */
  readonly name: string
  readonly set: PathSet
  readonly createdAt: string
  readonly simulated?: boolean
  /** Where the filters stand in for a bank or a loop: what to say of that, and a word for the files' names. */
  readonly standIn?: { readonly remark: string; readonly stem: string }
  /** What a seated listener gets from the design as it is stored. */
  readonly seated?: SeatedScore | null
  /** What is known against the design. */
  readonly concerns?: readonly string[]
  /** The user's text, one for each loudspeaker. */
  readonly loudspeakerNames?: readonly string[]
  /** Where filters are to play: the output of each loudspeaker, counted from 1. */
  readonly outputs?: readonly number[]
  /** The sound server's own name for the device that has those outputs. */
  readonly sinkName?: string
  readonly geometry?: { readonly places: readonly Point[]; readonly pose: Pose }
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
  readonly routes: readonly Route[]
  readonly outputs: readonly Output[]
  /** What a live player takes off in a gain stage of its own. It is not in the taps. */
  readonly attenuationDb: number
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
  /** A step that has no command is given as its text. */
  readonly steps: readonly (LoadingStep | string)[]
}

export const RATE = { label: 'Sample rate', unit: 'Hz', min: 8000, max: 768000, integer: true }
export const TAPS = { label: 'Most taps', unit: 'taps', min: 6, max: 2 ** 22, integer: true }

/** Every target's settings begin with these. */
export const commonSettings = z.object({
  rate: optionalNumberSetting({
    ...RATE,
    help: 'The rate at which the target runs; the responses are resampled to it.',
    automatic: 'unchanged',
  }),
  taps: optionalNumberSetting({
    ...TAPS,
    help: 'Longer responses are cut to this many taps each, by one window for all paths.',
    automatic: 'all',
  }),
  gain: numberSetting({
    label: 'Gain',
    help: 'One gain for all paths; integer formats lower it if a tap would clip.',
    unit: 'dB',
    min: -80,
    max: 40,
    default: 0,
  }),
})

/** The settings of a program that plays the filters as the sound arrives. */
export const playerSettings = commonSettings.extend({
  attenuation: optionalNumberSetting({
    label: 'Attenuation',
    help: "The live player's own gain stage takes this off, and the taps stay as they are. Left empty, it is the headroom that the filters need.",
    unit: 'dB',
    min: 0,
    max: 80,
    automatic: 'headroom',
  }),
})

const PARTITIONS = [64, 128, 256, 512, 1024, 2048, 4096]

/** For the convolvers that run under JACK. */
export const jackSettings = playerSettings.extend({
  partition: choiceSetting({
    label: 'Partition',
    help: 'The block in which the convolver works; set it to the JACK period for the least latency.',
    choices: Object.fromEntries(PARTITIONS.map((size) => [String(size), `${size} frames`])),
    default: '1024',
  }),
})

export interface CommonOptions extends z.output<typeof commonSettings> {
  /** Only a live player has this. */
  readonly attenuation?: number | null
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
  /** True where the target's own wiring decides the outputs, so that the rig's have no bearing. */
  readonly hasFixedOutputs?: boolean
  /** Why the target cannot play on these outputs, if it cannot. */
  obstacle?(outputs: readonly number[]): string | undefined
  /** What the target's own limits mean for these paths. */
  cautions?(set: PathSet): string[]
  write(delivery: Delivery, options: Options): Written | Promise<Written>
}

/** Gives `write` the type of the target's own settings. */
export function defineTarget<Options extends CommonOptions>(target: Target<Options>): Target {
  return target
}
