import { METHODS } from '../design/methods'
import type { Seat } from '../design/seat/settings'
import type { Indices } from '../evaluation/indices'
import { EFFECTIVE_WIDTH, measuredWidth, type SweetSpotWidth } from '../evaluation/sweet-spot'
import { scorer } from '../scoring/scorer'
import { seatedFigures, type SeatedScore } from '../scoring/seated'
import type { Band } from '../signal/spectrum'
import { averageOf } from '../signal/statistics'
import { designFrom, inDesignAir, type Measurements, type MethodChoice } from '../scoring/measurements'

/** Each group of positions left out costs a design, so more positions than this are left out several at a time. */
const MOST_GROUPS = 4

/** Figures at the positions other than the nominal one. */
export interface MovedFigures {
  readonly positions: number
  readonly meanEffectiveDb: number
  readonly worstEffectiveDb: number
  /** The mean of β, for comparison with the papers. */
  readonly meanSeparationDb: number
  readonly meanColourationDb: number
  /** Null unless positions lie side by side. */
  readonly width: SweetSpotWidth | null
}

export interface LeftOutScores extends MethodChoice {
  readonly band: Band
  /** Null where the loudspeakers' places are not known. */
  readonly seated: SeatedScore | null
  /** Predicted on design data, so a ceiling. */
  readonly nominal: Indices
  readonly latencySamples: number
  /** Each position's figures come from a design that had not seen it. Null, like `fitted`, with only one position. */
  readonly leftOut: MovedFigures | null
  /** From the design of all positions. If its method uses them all, these are predicted on design data. */
  readonly fitted: MovedFigures | null
}

/** Scores a method on positions that it has not seen. The nominal position is never left out. */
export function scoreLeftOut(measurements: Measurements, choice: MethodChoice, seat?: Seat): LeftOutScores {
  const whole = designFrom(measurements, choice)
  const { settings, band, latencySamples } = whole
  const observations = inDesignAir(measurements, settings)
  const nominal = scorer(whole, band)(observations[0])
  const seated = seatedFigures({ design: whole, band, observations, settings: seat ?? settings })
  const scores = { method: choice.method, settings, band, seated, nominal, latencySamples }
  const others = [...observations.keys()].slice(1)
  if (others.length === 0) return { ...scores, leftOut: null, fitted: null }

  const figuresWith = (designs: readonly (typeof whole)[]): MovedFigures => {
    const scorers = designs.map((design) => scorer(design, band))
    const moved = others.map((index) => scorers[index % designs.length](observations[index]))
    const mean = (key: keyof Indices): number => averageOf(moved.map((each) => each[key]))
    const placed = [nominal, ...moved].map((figures, index) => ({ pose: observations[index].pose, figures }))
    return {
      positions: moved.length,
      meanEffectiveDb: mean('effectiveDb'),
      worstEffectiveDb: Math.min(...moved.map((each) => each.effectiveDb)),
      meanSeparationDb: mean('separationDb'),
      meanColourationDb: mean('colourationDb'),
      width: measuredWidth(placed, EFFECTIVE_WIDTH),
    }
  }
  const fitted = figuresWith([whole])
  if (!METHODS[choice.method].usesAllPositions) return { ...scores, leftOut: fitted, fitted }
  const groups = Math.min(MOST_GROUPS, others.length)
  const membersOf = (group: number): number[] => others.filter((index) => index % groups === group)
  const designs = Array.from({ length: groups }, (_, n) => designFrom(measurements, choice, membersOf(n)))
  return { ...scores, leftOut: figuresWith(designs), fitted }
}

/** What a listener gets: the seated figure, or failing that the depth. */
export function worthOf(scores: LeftOutScores): number {
  return scores.seated?.effectiveDb ?? depthOf(scores)
}

/** The mean effective separation at the positions left out, or at the nominal one if there is no other. */
export function depthOf({ leftOut, nominal }: LeftOutScores): number {
  return leftOut?.meanEffectiveDb ?? nominal.effectiveDb
}

/** What too few positions keep such scores from showing. It is empty if there are enough. */
export function leftOutCaveat({ leftOut, method, seated }: LeftOutScores): string {
  if (!leftOut) {
    return `With one position nothing can be left out, so ${seated ? 'all but the seated' : 'these'} figures are a ceiling and say nothing of head movement.`
  }
  return leftOut.positions <= 2 && METHODS[method].usesAllPositions
    ? 'With so few positions, a design without one of them is lopsided and scores too low. Measure two to each side.'
    : ''
}
