import { chooseFir, type FirChoices } from '../design/fir/ideal-to-fir'
import { type Design, type DesignInput, type DesignNote, inDesignAir } from '../design/method'
import { surroundingPlaces } from '../design/plants/neighbour-weights'
import { requirePlants } from '../design/plants/plant-checks'
import { type PlantField, plantField, requireDistinctPoses } from '../design/plants/plant-field'
import { preparePlants } from '../design/plants/prepared-plants'
import { earLevels } from '../evaluation/indices'
import type { Pose } from '../geometry'
import type { ReportProgress } from '../progress'
import { Refusal } from '../refusal'
import { parseSettings, type SettingValues } from '../settings'
import { dbToGain } from '../signal/decibels'
import { gatePaths } from '../signal/gate'
import { spectraOf } from '../signal/path-spectra'
import { type FilterSet, loudspeakerCount, scalePaths } from '../signal/paths'
import { type Bank, MOST_COEFFICIENTS } from './bank'
import { filtersAtPose } from './mixer'
import { poseDesign, poseFilters, tailPowers } from './pose-filters'
import { planGrid } from './pose-grid'
import { bankSettings } from './settings'

/** The true plant between measured poses, and a mix of filter sets, can be a little quieter than the design expects. */
const RESERVE_DB = 0.3
/** Short filters would allow so many sets that designing them took minutes. */
const MOST_SETS = 1536
/** Mixing that is less exact than this costs audible treble, and separation that a tracker could deliver. */
const COARSE_MIXING_DB = 22

export interface BankRequest extends Omit<DesignInput, 'weights' | 'reference'> {
  /** One for each plant. */
  readonly poses: readonly Pose[]
  readonly settings?: SettingValues
}

/** Its `filters` are those of the nominal pose. */
export interface BankDesign extends Design {
  readonly bank: Bank
  /** The highest of all filter sets, each on the interpolated plant of its pose. */
  readonly boostDb: number
}

/** All that the filter sets of one bank have in common. */
export interface BankPlan {
  readonly field: PlantField
  /** The design at the nominal pose, which chose the regularisation, the gain and the latency. */
  readonly design: Design
  filtersAt(pose: Pose): { filters: FilterSet; boostDb: number }
  /** The filters that a measured pose would get if its own plant were missing. Null at the edge, where none is interpolated. */
  filtersWithout(index: number): FilterSet | null
}

export function planBank({ poses, settings: values = {}, ...input }: BankRequest): BankPlan {
  const settings = parseSettings(bankSettings, values)
  requirePlants(input.plants, input.positionNames)
  if (poses.length !== input.plants.length) {
    throw new Refusal(
      `Expected one pose for each of the ${input.plants.length} plants; found ${poses.length}.`,
    )
  }
  requireDistinctPoses(poses, input.positionNames)
  const measured = preparePlants(input, settings)
  const { band, taps, gateMs, size, sampleRateHz } = measured
  const { loudnessDb } = earLevels(spectraOf(gatePaths(input.plants[0], gateMs), size), sampleRateHz, band)
  const plants = input.plants.map((plant) => scalePaths(inDesignAir(plant, settings), dbToGain(-loudnessDb)))
  const field = plantField(plants, poses, gateMs / 1000)
  const common = preparePlants({ ...input, plants: [field.plantAt(poses[0])] }, { ...settings, taps, gateMs })
  const maxBoostDb = settings.maxBoostDb - Math.min(RESERVE_DB, settings.maxBoostDb / 10)
  const basis = { field, common, tails: tailPowers(plants[0], common), settings }
  const nominal = poseDesign(basis, poses[0])
  const { finished, choices } = chooseFir({ ...nominal.prepared, notes: measured.notes }, nominal.ideal, {
    ...settings,
    maxBoostDb,
  })
  requireChoices(choices)
  return {
    field,
    design: { ...finished, settings, resolved: { ...settings, ...band, taps, gateMs, ...finished.resolved } },
    filtersAt: (pose) => poseFilters(poseDesign(basis, pose), choices, maxBoostDb),
    filtersWithout(index) {
      const around = surroundingPlaces(field.places, index)
      if (!around) return null
      const pick = <T>(items: readonly T[]): T[] => around.map((other) => items[other])
      const without = { ...basis, field: plantField(pick(plants), pick(poses), gateMs / 1000) }
      return poseFilters(poseDesign(without, poses[index]), choices, maxBoostDb).filters
    },
  }
}

function requireChoices(choices: FirChoices | null): asserts choices {
  if (choices) return
  throw new Refusal(
    'No cancelling filters keep to these limits. Raise the boost limit, the latency limit or the filter length.',
  )
}

/** Interpolates the plant at each node of a grid of poses, and inverts it there. */
export function designBank(request: BankRequest, report?: ReportProgress): BankDesign {
  report?.({ fraction: 0, message: 'Aligning the measured positions' })
  const { field, design, filtersAt } = planBank(request)
  const { sampleRateHz, paths } = design.filters
  const [loudspeakers, taps] = [loudspeakerCount(design.filters), paths[0][0].length]
  const setLength = 2 * loudspeakers * taps
  const { grid, mixingDb } = planGrid(
    field,
    design.band,
    Math.min(MOST_SETS, Math.floor(MOST_COEFFICIENTS / setLength)),
  )
  const coefficients = new Float32Array(grid.poses.length * setLength)
  const boostsDb = grid.poses.map((pose, set) => {
    report?.({ fraction: set / grid.poses.length, message: `Designing ${grid.poses.length} filter sets` })
    const { filters, boostDb } = filtersAt(pose)
    filters.paths.flat().forEach((filter, path) => coefficients.set(filter, set * setLength + path * taps))
    return boostDb
  })
  const { latencySamples } = design
  const bank = {
    sampleRateHz,
    loudspeakers,
    taps,
    latencySamples,
    grid,
    measuredPoses: request.poses,
    coefficients,
  }
  const boostDb = Math.max(...boostsDb)
  const notes = [...design.notes, ...bankNotes(mixingDb, boostDb, Number(design.settings.maxBoostDb))]
  return { ...design, filters: filtersAtPose(bank, grid.nominal), notes, bank, boostDb }
}

function bankNotes(mixingDb: number, boostDb: number, maxBoostDb: number): DesignNote[] {
  const messages = []
  if (mixingDb < COARSE_MIXING_DB) {
    messages.push(
      `To keep the bank's size within bounds, its filter sets lie so far apart that mixing them is only ${mixingDb.toFixed(0)} dB ` +
        'exact, which costs treble and separation between them. Use shorter filters, a lower band or a smaller region.',
    )
  }
  if (boostDb > maxBoostDb) {
    messages.push(
      `At some poses the boost is ${boostDb.toFixed(1)} dB, above the limit. Raise the regularisation or the limit, or leave out the furthest positions.`,
    )
  }
  return messages.map((message) => ({ severity: 'warning', message }))
}
