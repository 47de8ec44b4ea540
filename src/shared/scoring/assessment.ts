import { headroomDb } from '../evaluation/headroom'
import type { Indices } from '../evaluation/indices'
import type { Observation } from '../evaluation/observation'
import { EFFECTIVE_WIDTH, measuredWidth, type SweetSpotWidth } from '../evaluation/sweet-spot'
import { type VirtualSystem, virtualSystem } from '../evaluation/virtual-system'
import { remembered } from '../remembered'
import { cascade } from '../signal/path-spectra'
import { rolesOf } from '../signal/role-proposal'
import { type EarSpectrum, earSpectrum } from './ear-spectrum'
import { levelFaults } from './level-faults'
import { asTrulyPosed } from './poses/check-poses'
import { driver, scorer, type Scoring } from './scorer'
import { type Seated, seatedOf } from './seated'

export interface Assessment {
  /** The figure that leads. Null where it cannot be modelled. */
  readonly seated: Seated | null
  /** For each observation in turn; null where a feedback loop is unstable. */
  readonly indices: readonly (Indices | null)[]
  /** Null unless there are positions to the side of the first one. */
  readonly width: SweetSpotWidth | null
  /** Null for a feedback loop, whose drive depends on where the head is. */
  readonly headroomDb: number | null
  /** On the observation `shownIndex`. */
  readonly curves: VirtualSystem
  /** On that observation too. Null where a feedback loop is unstable. */
  readonly spectrum: EarSpectrum | null
  /** The holes and steps in the level at the nominal position. */
  readonly levelFaults: readonly string[]
}

/** The figures on every observation, and the curves on one. */
export function assess(given: Scoring & { readonly shownIndex?: number }): Assessment {
  const scoring = asTrulyPosed(given)
  const { design, band, observations, shownIndex = 0 } = scoring
  const indices = observations.map(scorer(design, band))
  const placed = observations.map(({ pose }, index) => ({ pose, figures: indices[index] }))
  const shown = observations[Math.min(shownIndex, observations.length - 1)]
  const play = driver(design)
  const spectrumOn = remembered((observation: Observation) => {
    const { drive, plant } = play(observation)
    const hearing = { observation, plant, band, target: design.target }
    return drive && earSpectrum({ ...hearing, ears: cascade(plant, drive) })
  })
  const [nominal] = observations
  const ofNominal = spectrumOn(nominal)
  const { drive, plant } = play(shown)
  return {
    seated: seatedOf(scoring),
    indices,
    width: measuredWidth(placed, EFFECTIVE_WIDTH),
    headroomDb: design.controller ? null : headroomDb(design.filters),
    curves: virtualSystem(drive, plant, shown.plant.sampleRateHz, rolesOf(shown)),
    spectrum: spectrumOn(shown),
    levelFaults: ofNominal ? levelFaults(ofNominal, { band, loudspeakers: nominal.loudspeakers }) : [],
  }
}

/** The index of the position with the least effective separation. An unstable one is worse than any. */
export function worstIndex(indices: readonly (Indices | null)[]): number {
  const separations = indices.map((figures) => figures?.effectiveDb ?? -Infinity)
  return separations.indexOf(Math.min(...separations))
}
