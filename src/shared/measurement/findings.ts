import { z } from 'zod'

/** The code is any text, so that a stored take from a release with more codes still opens. */
export const findingSchema = z.object({
  code: z.string(),
  severity: z.enum(['error', 'warning', 'info']),
  message: z.string(),
})
export type Finding = Readonly<z.infer<typeof findingSchema>>

export function hasError(findings: readonly Finding[]): boolean {
  return findings.some((finding) => finding.severity === 'error')
}

/** docs/findings.md explains those of a measured take. */
export type Code =
  | 'attempts'
  | 'bandwidth'
  | 'changing-gain'
  | 'chirps'
  | 'clipping'
  | 'distortion'
  | 'disturbance'
  | 'drift-unknown'
  | 'dropout'
  | 'identical-ears'
  | 'identical-speakers'
  | 'import'
  | 'leakage'
  | 'length'
  | 'loopback'
  | 'low-snr'
  | 'movement'
  | 'no-signal'
  | 'no-sweep'
  | 'outlier'
  | 'polarity'
  | 'spacing'
  | 'swapped'
  | 'unequal-files'
  | 'unsteady-treble'
  | 'wired-ear'
  | 'wrong-rate'

export function finding(severity: Finding['severity'], code: Code, message: string): Finding {
  return { code, severity, message }
}

/** Ends an analysis that cannot go on. It comes out as a finding of severity `error`. */
export class BadTake extends Error {
  readonly finding: Finding

  constructor(code: Code, message: string) {
    super(message)
    this.finding = finding('error', code, message)
  }
}

export const SIDE_NAMES = ['left', 'right'] as const

/** What findings call each loudspeaker: by its name, or else by its side or its number. */
export function loudspeakerLabels(count: number, names?: readonly string[]): string[] {
  return Array.from({ length: count }, (_, speaker) => {
    const name = names?.[speaker] ?? (count === 2 ? SIDE_NAMES[speaker] : null)
    if (name === null) return `loudspeaker ${speaker + 1}`
    return /^(left|right)$/i.test(name)
      ? `the ${name.toLowerCase()} loudspeaker`
      : `the loudspeaker “${name}”`
  })
}

export function capitalised(phrase: string): string {
  return phrase.charAt(0).toUpperCase() + phrase.slice(1)
}

/** A take's verdict, from its usable separation. It is rounded down, so that it promises no more than was found. */
export function goodFor(usableSeparationDb: number): string {
  return `good for ${Math.floor(usableSeparationDb)} dB`
}

export function hertz(frequencyHz: number): string {
  const rounded = Number(frequencyHz.toPrecision(2))
  return rounded < 1000 ? `${rounded} Hz` : `${rounded / 1000} kHz`
}

/** A place in a recording, as in "3.25 s". */
export function clockTime(sample: number, sampleRateHz: number): string {
  return `${(sample / sampleRateHz).toFixed(2)} s`
}
