import { evaluate, type Indices } from '../evaluation/indices'
import { measuredMovement } from '../evaluation/movement'
import type { SweetSpotWidth } from '../evaluation/sweet-spot'
import type { Pose } from '../geometry'
import type { ReportProgress } from '../progress'
import { Refusal } from '../refusal'
import type { SettingValues } from '../settings'
import type { Band } from '../signal/spectrum'
import { type Design, designFilters, type DesignInput, type MethodName, METHODS } from '../design/methods'
import { DEFAULT_MAX_BOOST_DB } from '../design/shared-settings'
import { SMOOTHED_PRESETS } from '../design/methods/smoothed-settings'

/** With more positions than this, they are left out in groups. */
const MOST_FOLDS = 4
/** A design is offered for colouration or boost only if it keeps this share of the best one's gain in separation. */
const USEFUL_SHARE = 0.6
/** Figures are compared in these steps. */
const TIE_DB = 0.5
const TIE_M = 0.01

export interface SuggestRequest extends DesignInput {
  /** One for each plant. With positions side by side, the width is reported in metres. */
  readonly poses?: readonly Pose[]
  readonly band?: Band
  /** No suggestion costs more headroom than this. */
  readonly maxBoostDb?: number
}

export type Merit = 'depth' | 'width' | 'colouration' | 'boost'

/** Figures at the positions other than the nominal one. */
export interface MovedFigures {
  readonly positions: number
  readonly meanSeparationDb: number
  readonly worstSeparationDb: number
  readonly meanColourationDb: number
  /** Null unless positions lie side by side. It is only as fine as their spacing. */
  readonly width: SweetSpotWidth | null
}

export interface Suggestion {
  readonly method: MethodName
  readonly settings: SettingValues
  readonly label: string
  readonly bestFor: readonly Merit[]
  /** Why it is offered and on what evidence, in a sentence or two. */
  readonly reason: string
  /** Predicted on design data: a ceiling. */
  readonly nominal: Indices
  readonly latencySamples: number
  /** Each from a design that had not seen that position. Null, like `fitted`, when there is only one position. */
  readonly leftOut: MovedFigures | null
  /** From the offered design. If its method uses all positions, these are predicted on design data. */
  readonly fitted: MovedFigures | null
}

type Candidate = Pick<Suggestion, 'method' | 'settings' | 'label'>
type Scored = Omit<Suggestion, 'bestFor' | 'reason'>

const REASONS: Readonly<Record<Merit, string>> = {
  depth: 'the deepest separation',
  width: 'the widest sweet spot',
  colouration: 'the least colouration',
  boost: 'the least boost',
}

const depthOf = ({ leftOut, nominal }: Scored): number => leftOut?.meanSeparationDb ?? nominal.separationDb

/**
 * Leaving out an outermost position understates the width, and design data overstates it, so both count. With one
 * position to each side, a design without one of them is lopsided and says nothing of the whole one's width.
 */
function widthRank({ leftOut, fitted }: Scored): number[] {
  if (!leftOut || !fitted) return []
  const [a, b] = [leftOut.positions > 2 ? leftOut : fitted, fitted]
  return [
    Math.round(((a.width?.widthM ?? 0) + (b.width?.widthM ?? 0)) / 2 / TIE_M),
    Math.round((a.worstSeparationDb + b.worstSeparationDb) / 2 / TIE_DB),
  ]
}

/** Higher is better. Later entries break ties. */
const RANKS: Readonly<Record<Merit, (scored: Scored) => number[]>> = {
  depth: (scored) => [Math.round(depthOf(scored) / TIE_DB), scored.nominal.separationDb],
  width: widthRank,
  colouration: ({ leftOut, nominal }) => [-(leftOut?.meanColourationDb ?? nominal.colourationDb)],
  boost: ({ nominal }) => [-nominal.boostDb],
}

/** Tries methods and settings, and offers the best one by each merit: up to four, as one may win several. */
export function suggestDesigns(request: SuggestRequest, onProgress?: ReportProgress): Suggestion[] {
  const { plants, maxBoostDb = DEFAULT_MAX_BOOST_DB } = request
  const candidates = candidatesFor(plants.length, maxBoostDb)
  const scored = candidates.flatMap((candidate, index) => {
    onProgress?.({ fraction: index / candidates.length, message: `Trying ${candidate.label}` })
    try {
      return [score(candidate, request)]
    } catch (error) {
      // The first has default settings. If it is refused, the input is at fault; otherwise only that setting is.
      if (index === 0 || !(error instanceof Refusal)) throw error
      return []
    }
  })

  const gainOf = (each: Scored): number => depthOf(each) - each.nominal.naturalDb
  const bestGain = Math.max(...scored.map(gainOf))
  const useful = scored.filter((each) => gainOf(each) >= Math.min(bestGain, USEFUL_SHARE * bestGain))
  const merits: Merit[] =
    plants.length > 1 ? ['depth', 'width', 'colouration', 'boost'] : ['depth', 'colouration', 'boost']
  const winners = merits.map((merit) => best(merit === 'width' ? scored : useful, RANKS[merit]))
  return [...new Set(winners)].map((winner) => {
    const bestFor = merits.filter((_, index) => winners[index] === winner)
    const evidence = winner.leftOut
      ? `Scored on positions left out of its design${bestFor.includes('width') ? '; its width also rests on its design data' : ''}.`
      : 'With one position nothing can be left out, so these figures are a ceiling and say nothing of head movement.'
    const merited = new Intl.ListFormat('en-GB').format(bestFor.map((merit) => REASONS[merit]))
    const reason = `Has ${merited} of the designs that cancel well. ${evidence}`
    return { ...winner, bestFor, reason }
  })
}

function best(scored: readonly Scored[], rank: (scored: Scored) => number[]): Scored {
  return scored.reduce((a, b) => {
    const lead = rank(b).map((value, index) => value - rank(a)[index])
    return (lead.find((value) => value !== 0) ?? 0) > 0 ? b : a
  })
}

function candidatesFor(positions: number, maxBoostDb: number): Candidate[] {
  const candidate = (method: MethodName, variant = '', settings: SettingValues = {}): Candidate => ({
    method,
    label: METHODS[method].label + (variant && `, ${variant}`),
    settings: { maxBoostDb, ...settings },
  })
  const gentle = { maxBoostDb: maxBoostDb / 2 }
  const direct = { gateMs: 10 }
  const several = [
    candidate('robust'),
    candidate('robust', 'deeper', { width: 0.25 }),
    candidate('robust', 'wider', { width: 1 }),
    candidate('robust', 'low boost', gentle),
    candidate('robust', 'short gate', direct),
  ]
  return [
    ...(positions > 1 ? several : []),
    candidate('regularised'),
    candidate('regularised', 'low boost', gentle),
    candidate('regularised', 'short gate', direct),
    candidate('symmetric'),
    candidate('smoothed'),
    ...Object.entries(SMOOTHED_PRESETS).map(([name, preset]) =>
      candidate('smoothed', name.toLowerCase(), preset),
    ),
  ]
}

function score({ method, label, settings }: Candidate, request: SuggestRequest): Scored {
  const { plants, weights, target, reference, poses, band } = request
  const others = plants.map((_, index) => index).slice(1)
  const designWithout = (omitted: readonly number[]): Design => {
    const kept = <T>(items: readonly T[]): T[] => items.filter((_, index) => !omitted.includes(index))
    const input = { plants: kept(plants), weights: weights && kept(weights), target, reference }
    return designFilters({ ...input, method, settings: { ...settings, ...band } })
  }
  const whole = designWithout([])
  const nominal = evaluate(whole.filters, plants[0], whole.band)
  const result = { method, label, settings: whole.settings, nominal, latencySamples: whole.latencySamples }
  if (others.length === 0) return { ...result, leftOut: null, fitted: null }

  const folds = Math.min(MOST_FOLDS, others.length)
  const designs = Array.from({ length: folds }, (_, fold) =>
    METHODS[method].usesAllPositions
      ? designWithout(others.filter((index) => index % folds === fold))
      : whole,
  )
  const figuresWith = (designFor: (index: number) => Design): MovedFigures => {
    const moved = others.map((index) => evaluate(designFor(index).filters, plants[index], whole.band))
    return summary(nominal, moved, poses)
  }
  const leftOut = figuresWith((index) => designs[index % folds])
  return { ...result, leftOut, fitted: METHODS[method].usesAllPositions ? figuresWith(() => whole) : leftOut }
}

function summary(nominal: Indices, moved: readonly Indices[], poses?: readonly Pose[]): MovedFigures {
  const mean = (key: keyof Indices): number => moved.reduce((sum, each) => sum + each[key], 0) / moved.length
  const movement =
    poses && measuredMovement([nominal, ...moved].map((score, index) => ({ pose: poses[index], score })))
  return {
    positions: moved.length,
    meanSeparationDb: mean('separationDb'),
    worstSeparationDb: Math.min(...moved.map((each) => each.separationDb)),
    meanColourationDb: mean('colourationDb'),
    width: movement && movement.sideways.length > 1 ? movement.width : null,
  }
}
