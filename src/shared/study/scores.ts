import { wrapDegrees } from '../geometry'

/** One trial's outcome. Azimuths run anticlockwise from straight ahead, and may be any number of turns out. */
export interface Answer {
  readonly participant: string
  readonly system: string
  readonly stimulus: string
  readonly playedDeg: number
  readonly answeredDeg: number
}

export const FACTORS = ['system', 'stimulus', 'participant'] as const
export type Factor = (typeof FACTORS)[number]

/** A share from 0 to 1, with its 95 % confidence interval. */
export interface Share {
  readonly value: number
  readonly low: number
  readonly high: number
}

/** After Karlberg (2017), section 4.2.2. All three are shares of all trials, so the first two add up to the third. */
export interface Tally {
  readonly trials: number
  /** q: answered where it was played. */
  readonly correct: Share
  /** Answered at the mirror image in the line through the ears. */
  readonly confused: Share
  /** q once those answers are mirrored back. */
  readonly correctedForFrontBack: Share
}

/** Far below what anyone hears, and far above rounding errors. */
const SAME_DIRECTION_DEG = 1e-3
/** The standard normal distribution's 97.5th percentile. */
const Z_95 = 1.959963984540054

function sameDirection(aDeg: number, bDeg: number): boolean {
  return Math.abs(wrapDegrees(aDeg - bDeg)) < SAME_DIRECTION_DEG
}

const isCorrect = (answer: Answer): boolean => sameDirection(answer.answeredDeg, answer.playedDeg)

/** The answer with a front/back confusion undone. Any other error stays as it is. */
export function mirroredBack(answer: Answer): Answer {
  const mirrored = sameDirection(answer.answeredDeg, 180 - answer.playedDeg)
  return mirrored ? { ...answer, answeredDeg: answer.playedDeg } : answer
}

/** Wilson's score interval, (k + z²/2 ± z·√(k(n − k)/n + z²/4)) / (n + z²). It takes trials as independent. */
export function shareOf(count: number, total: number): Share {
  const centre = count + Z_95 ** 2 / 2
  const reach = Z_95 * Math.sqrt((count * (total - count)) / total + Z_95 ** 2 / 4)
  return {
    value: count / total,
    low: count === 0 ? 0 : (centre - reach) / (total + Z_95 ** 2),
    high: count === total ? 1 : (centre + reach) / (total + Z_95 ** 2),
  }
}

export function scoreOf(answers: readonly Answer[]): Tally {
  const trials = answers.length
  const correct = answers.filter(isCorrect).length
  const corrected = answers.map(mirroredBack).filter(isCorrect).length
  return {
    trials,
    correct: shareOf(correct, trials),
    confused: shareOf(corrected - correct, trials),
    correctedForFrontBack: shareOf(corrected, trials),
  }
}

function grouped<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return groups
}

/** A score for each value of `factor`, in the order in which they first occur. */
export function scoresBy(answers: readonly Answer[], factor: Factor): [name: string, score: Tally][] {
  return [...grouped(answers, (answer) => answer[factor])].map(([name, group]) => [name, scoreOf(group)])
}

/** Names that differ only in case, spacing, width or a closing full stop, and so may be slips of the hand. */
export function lookAlikes(names: readonly string[]): string[][] {
  const plain = (name: string): string =>
    name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[\s\p{Cf}]|\.$/gu, '')
  return [...grouped(names, plain).values()].filter(({ length }) => length > 1)
}

export interface Bubble {
  readonly playedDeg: number
  readonly answeredDeg: number
  readonly count: number
  /** Of the trials played from this direction. */
  readonly share: number
  readonly outcome: 'correct' | 'confused' | 'wrong'
}

/** How often each played direction drew each answer, with directions in (−180°, 180°]. */
export function bubblesOf(answers: readonly Answer[]): Bubble[] {
  const byDirection = (group: readonly Answer[], key: 'playedDeg' | 'answeredDeg'): Answer[][] => [
    ...grouped(group, (answer) => wrapDegrees(answer[key]).toFixed(3)).values(),
  ]
  return byDirection(answers, 'playedDeg').flatMap((played) =>
    byDirection(played, 'answeredDeg').map(({ 0: first, length: count }) => ({
      playedDeg: wrapDegrees(first.playedDeg),
      answeredDeg: wrapDegrees(first.answeredDeg),
      count,
      share: count / played.length,
      outcome: isCorrect(first) ? 'correct' : isCorrect(mirroredBack(first)) ? 'confused' : 'wrong',
    })),
  )
}

export function formatShare({ value, low, high }: Share): string {
  return `${value.toFixed(3)} (${low.toFixed(2)}–${high.toFixed(2)})`
}
