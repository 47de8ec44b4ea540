import { compensatorSize, prepareCompensator } from '../control/compensator'
import { earLevels, indicesOf } from '../evaluation/indices'
import { type Evidence, evidenceOf, measuredPositions, verificationTake } from '../rig/queries'
import type { DesignRecord, Position, Take } from '../rig/records'
import { pairMatrix, requirePair } from '../signal/pair'
import { type PairSpectra, pairSpectraOf } from '../signal/pair-spectra'
import { lengthOf } from '../signal/paths'
import type { ReportSources } from './sources'

export interface Score {
  readonly position: Position
  readonly take: Take
  readonly evidence: Evidence
  readonly naturalDb: number | null
  /** Null where a feedback loop is unstable. */
  readonly separationDb: number | null
  readonly colourationDb: number | null
  /** Known only where it is predicted. */
  readonly boostDb: number | null
}

export interface ScoredDesign {
  readonly design: DesignRecord
  /** By position, a prediction and then its re-measurement. */
  readonly scores: readonly Score[]
  /** At the design's nominal position, if it still has a take. */
  readonly nominal?: {
    readonly score: Score
    readonly plant: PairSpectra
    readonly filters: PairSpectra | null
    readonly remeasured?: PairSpectra
  }
}

export function scoreDesign(
  { rig, session, responses }: ReportSources,
  { design, compensator }: ReportSources['designs'][number],
): ScoredDesign {
  const { sampleRateHz, band, sources } = design
  const size = compensatorSize(compensator, Math.max(0, ...Object.values(responses).map(lengthOf)))
  const prepared = prepareCompensator(compensator, size)
  const measured = measuredPositions(rig, session, design.systemId)
  const scores: Score[] = []
  let nominal: ScoredDesign['nominal']
  for (const position of session.positions) {
    const [take, check] = [
      measured.find((each) => each.position === position)?.take,
      verificationTake(rig, design, position.id),
    ].map((each) => (each?.sampleRateHz === sampleRateHz ? each : undefined))
    const remeasured = check && pairSpectraOf(responses[check.id], size)
    let naturalDb = null
    if (take) {
      const plant = pairSpectraOf(responses[take.id], size)
      const drive = prepared.filtersFor(pairMatrix(plant))
      const filters = drive && requirePair(drive)
      const indices = filters
        ? indicesOf(pairMatrix(filters), pairMatrix(plant), sampleRateHz, band)
        : {
            naturalDb: earLevels(pairMatrix(plant), sampleRateHz, band).separationDb,
            separationDb: null,
            colourationDb: null,
            boostDb: null,
          }
      const score = { position, take, evidence: evidenceOf(sources, take), ...indices }
      if (position.id === sources[0].positionId) nominal = { score, plant, filters, remeasured }
      naturalDb = indices.naturalDb
      scores.push(score)
    }
    if (check && remeasured) {
      const { separationDb, colourationDb } = earLevels(pairMatrix(remeasured), sampleRateHz, band)
      scores.push({
        position,
        take: check,
        evidence: 'remeasured',
        naturalDb,
        separationDb,
        colourationDb,
        boostDb: null,
      })
    }
  }
  return { design, scores, nominal }
}
