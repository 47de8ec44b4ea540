import { z } from 'zod'
import { type MethodName, METHODS } from '../design/methods'
import { SMOOTHED_PRESETS } from '../design/methods/smoothed-settings'
import { knownPlaces } from '../design/seat/arrivals'
import { seatSettings } from '../design/seat/settings'
import { basicSettings, limitSettings, temperatureSettings, toneSettings } from '../design/shared-settings'
import { SWEET_SPOT_DB } from '../evaluation/sweet-spot'
import type { ReportProgress } from '../progress'
import { unlessRefused } from '../refusal'
import { parseSettings, type SettingValues } from '../settings'
import { depthOf, leftOutCaveat, type LeftOutScores, scoreLeftOut, worthOf } from './left-out'
import { type Measurements, requireMeasurements, withListener } from '../scoring/measurements'

/** A design is offered for colouration or boost only if it keeps this share of the best one's gain in separation. */
const USEFUL_SHARE = 0.6
/** Figures are compared in these steps, below which the next figure in the ranking decides. */
const TIE_DB = 0.5
const TIE_M = 0.01
/** Localisation is commonly said to need this much. More at the nominal position is only a ceiling, and earns nothing. */
const NEEDED_DB = 20
/** A gate this short keeps the direct sound and little of a room. */
const SHORT_GATE_MS = 10

/** Every design that is tried keeps to these. */
export const suggestSettings = z.object({
  ...seatSettings.shape,
  lowHz: basicSettings.lowHz,
  highHz: basicSettings.highHz,
  maxBoostDb: limitSettings.maxBoostDb,
  ...toneSettings,
  temperatureToleranceC: temperatureSettings.temperatureToleranceC,
})

interface Candidate {
  readonly method: MethodName
  readonly label: string
  /** The settings that differ from the method's defaults. */
  readonly changed: SettingValues
}

type Scored = Candidate & LeftOutScores

export interface Suggestion extends Scored {
  readonly bestFor: readonly Merit[]
  /** Why it is offered and on what evidence, in a sentence or two. */
  readonly reason: string
}

/** The nominal position counts as much as all the others, or a design that gave up the centre would be called deep. */
function depthRank(scored: Scored): number[] {
  const { effectiveDb } = scored.nominal
  return [Math.round((depthOf(scored) + Math.min(effectiveDb, NEEDED_DB)) / 2 / TIE_DB), effectiveDb]
}

/**
 * Leaving out an outermost position understates the width, and design data overstates it, so both count. With one
 * position to each side, a design without one of them is lopsided and says nothing of the whole one's width. Only
 * the positions that pass count, since a line drawn from a very deep centre to one that fails would flatter it.
 */
function widthRank({ nominal, leftOut, fitted }: Scored): number[] {
  if (!leftOut || !fitted) return []
  const [a, b] = [leftOut.positions > 2 ? leftOut : fitted, fitted]
  return [
    // A design that fails at the nominal position has no sweet spot, however even it is elsewhere.
    Number(nominal.effectiveDb > SWEET_SPOT_DB),
    Math.round(((a.width?.leastM ?? 0) + (b.width?.leastM ?? 0)) / 2 / TIE_M),
    Math.round((a.worstEffectiveDb + b.worstEffectiveDb) / 2 / TIE_DB),
  ]
}

function colourationRank({ leftOut, nominal }: Scored): number[] {
  return [-(leftOut?.meanColourationDb ?? nominal.colourationDb)]
}

/** A higher rank is better. Its later entries break ties. */
const MERITS = {
  seated: { reason: 'the most seated separation', rank: (scored: Scored) => [worthOf(scored)] },
  depth: { reason: 'the deepest effective separation', rank: depthRank },
  width: { reason: 'the widest sweet spot', rank: widthRank },
  colouration: { reason: 'the least colouration', rank: colourationRank },
  boost: { reason: 'the least boost', rank: ({ nominal }: Scored) => [-nominal.boostDb] },
}
export type Merit = keyof typeof MERITS

/** Tries methods and settings, and offers the best one by each merit: up to five, as one may win several. */
export function suggestDesigns(
  measurements: Measurements,
  settings: SettingValues = {},
  onProgress?: ReportProgress,
): Suggestion[] {
  requireMeasurements(measurements)
  const limits = parseSettings(suggestSettings, withListener(measurements, settings))
  const candidates = candidatesFor(measurements, limits)
  const scored = candidates.flatMap((candidate, index) => {
    onProgress?.({ fraction: index / candidates.length, message: `Trying ${candidate.label}` })
    const choice = { method: candidate.method, settings: candidate.changed }
    const score = (): Scored => ({ ...candidate, ...scoreLeftOut(measurements, choice, limits) })
    // The first has default settings. If it is refused, the input is at fault; otherwise only that setting is.
    return index === 0 ? score() : (unlessRefused(score) ?? [])
  })

  const gainOf = (each: Scored): number => worthOf(each) - (each.seated ?? each.nominal).naturalEffectiveDb
  const bestGain = Math.max(...scored.map(gainOf))
  const useful = scored.filter((each) => gainOf(each) >= Math.min(bestGain, USEFUL_SHARE * bestGain))
  const applies: Partial<Record<Merit, boolean>> = {
    seated: scored[0].seated !== null,
    width: measurements.observations.length > 1,
  }
  const merits = (Object.keys(MERITS) as Merit[]).filter((merit) => applies[merit] ?? true)
  const winners = merits.map((merit) =>
    best(merit === 'width' && !applies.seated ? scored : useful, MERITS[merit].rank),
  )
  return [...new Set(winners)].map((winner) => {
    const bestFor = merits.filter((_, index) => winners[index] === winner)
    const widthToo = bestFor.includes('width') ? '; its width also rests on its design data' : ''
    const evidence = winner.leftOut
      ? `Scored on positions left out of its design${widthToo}.`
      : leftOutCaveat(winner)
    const merited = new Intl.ListFormat('en-GB').format(bestFor.map((merit) => MERITS[merit].reason))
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

function candidatesFor(
  { observations, loudspeakers }: Measurements,
  limits: z.output<typeof suggestSettings>,
): Candidate[] {
  const candidate = (method: MethodName, variant = '', settings: SettingValues = {}): Candidate => {
    const defaults: SettingValues = parseSettings(METHODS[method].settings, {}) as SettingValues
    const changed = Object.entries({ ...limits, ...settings }).filter(
      // The listener's default depends on whose takes they are, so it is always named.
      ([key, value]) => key in defaults && (value !== defaults[key] || key === 'listener'),
    )
    const label = METHODS[method].label + (variant && `, ${variant}`)
    return { method, label, changed: Object.fromEntries(changed) }
  }
  const gentle = { maxBoostDb: limits.maxBoostDb / 2 }
  const direct = { gateMs: SHORT_GATE_MS }
  const ofSeveralPositions = [
    candidate('robust'),
    candidate('robust', 'deeper', { width: 0.25 }),
    candidate('robust', 'wider', { width: 1 }),
    candidate('robust', 'low boost', gentle),
    candidate('robust', 'short gate', direct),
  ]
  const ofPlainPair = [
    candidate('symmetric'),
    candidate('smoothed'),
    ...Object.entries(SMOOTHED_PRESETS).map(([name, preset]) =>
      candidate('smoothed', name.toLowerCase(), preset),
    ),
  ]
  // The methods for a pair know nothing of usable bands or of temperature.
  const isPlainPair =
    loudspeakers.length === 2 && loudspeakers.every(({ band }) => !band) && limits.temperatureToleranceC === 0
  const isFlat = limits.tone === 'flat'
  const ofSeat = [candidate('seated'), candidate('seated', 'low boost', gentle)]
  return [
    ...(knownPlaces(observations[0].places) ? ofSeat : []),
    ...(observations.length > 1 ? ofSeveralPositions : []),
    candidate('regularised'),
    candidate('regularised', 'low boost', gentle),
    candidate('regularised', 'short gate', direct),
    ...(isPlainPair ? ofPlainPair.filter(({ method }) => isFlat || METHODS[method].usesTarget) : []),
  ]
}
