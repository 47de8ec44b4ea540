import type { Verdict } from '#shared/evaluation/verdict'

export const VERDICT_TONES = {
  passed: 'good',
  doubtful: 'warning',
  failed: 'error',
} as const satisfies Record<Verdict, string>
