import { Refusal } from './refusal'

/** What the readers take. docs/importing.md gives the main ones. */
export const LIMITS = {
  fileBytes: 2_000_000_000,
  textBytes: 200_000_000,
  channels: 256,
  /** In all channels of one file together. Each takes eight bytes of memory. */
  samples: 2 ** 28,
  /** In one impulse response, its delay included. */
  responseFrames: 2 ** 23,
  /** In all variables of a MAT file, which is unpacked as a whole. */
  matValues: 2 ** 26,
  matVariables: 10_000,
  tableLines: 1_100_000,
  positions: 1000,
  sampleRateHz: 3_072_000,
  responseRateHz: { low: 1000, high: 768_000 },
} as const

/** No deflate stream unpacks to more than this many times its size (RFC 1951: 258 bytes from two bits). */
export const MAX_DEFLATE_RATIO = 1032

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',')
}

/** `things` is a plural, as in "channels". */
export function requireAtMost(found: number, limit: number, things: string): void {
  if (found > limit) {
    throw new Refusal(
      `Found ${grouped(found)} ${things}; the limit is ${grouped(limit)}. Save a smaller part.`,
    )
  }
}

export function requireSampleRate(sampleRateHz: number): number {
  if (sampleRateHz >= 1 && sampleRateHz <= LIMITS.sampleRateHz) return sampleRateHz
  throw new Refusal(
    `The sample rate must lie between 1 and ${grouped(LIMITS.sampleRateHz)} Hz; found ${sampleRateHz}.`,
  )
}

/** Plants and filters have a narrower range of rates than a file may state. */
export function requireResponseRate(sampleRateHz: number): void {
  const { low, high } = LIMITS.responseRateHz
  if (sampleRateHz >= low && sampleRateHz <= high) return
  throw new Refusal(
    `The sample rate of a plant or filter must lie between ${low} and ${high} Hz; found ${sampleRateHz} Hz.`,
  )
}
