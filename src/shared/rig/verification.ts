// Which takes a design is scored on and verified against, in any session of its rig.
import { warmerCOf } from '../design/method'
import { decibelText } from '../evaluation/verdict'
import { type Pose, samePose } from '../geometry'
import type { SeatedScore } from '../scoring/seated'
import type { Judgement } from '../scoring/verification'
import type { Rig } from '../rig'
import type { Scene } from '../simulation/scenes'
import { idsOf } from './loudspeakers'
import {
  type Evidence,
  EVIDENCE_LABELS,
  evidenceOf,
  listedAt,
  type ListedTake,
  measuredPositions,
} from './queries'
import type { DesignRecord, Session, Take } from './records'

/** What a figure of a stored design on this take rests on. */
export function designEvidence({ sources, sessionId }: DesignRecord, take: Take): Evidence {
  const evidence = evidenceOf(sources, take)
  return evidence === 'left-out' && take.sessionId !== sessionId ? 'other-session' : evidence
}

/**
 * By how much a take is warmed before the design is scored on it. A design for warmer or colder air is scored in that
 * air on the takes that it was made beside, and on any other take in the air as that was measured.
 */
export function airShiftC(design: DesignRecord, take: Take): number {
  const madeBeside =
    take.sessionId === design.sessionId &&
    (take.temperatureC === null || take.temperatureC === design.temperatureC)
  return madeBeside ? warmerCOf(design.settings) : 0
}

/** Says so if any of the takes is scored in other air than it was measured in. */
export function shiftedAirNote(design: DesignRecord, takes: readonly Take[]): string | null {
  const shiftC = takes.map((take) => airShiftC(design, take)).find((each) => each !== 0)
  return shiftC
    ? `Predictions are for a model of the takes in the air that the design is made for, ${Math.abs(shiftC)} °C ${shiftC > 0 ? 'warmer' : 'colder'}.`
    : null
}

/** The takes that the design was made from and that are still there, each at the pose that it had then. */
export function sourceTakes(rig: Rig, design: DesignRecord): ListedTake[] {
  return design.sources.flatMap(({ takeId, positionId, name, pose }) => {
    const take = rig.takes.find(({ id }) => id === takeId)
    return take && pose && name ? [{ take, pose, position: { ...pose, id: positionId, name } }] : []
  })
}

/**
 * The takes that tell what the design should do with the head at `pose`: first the one there, and then those measured
 * with it. The design's own takes are preferred to later ones, since a verification tests what the design promised.
 */
export function predictingTakes(rig: Rig, design: DesignRecord, session: Session, pose: Pose): ListedTake[] {
  const measuredIn = (each?: Session): ListedTake[] =>
    each ? measuredPositions(rig, each, idsOf(design.loudspeakers)) : []
  const sources = sourceTakes(rig, design)
  const beside = measuredIn(rig.sessions.find(({ id }) => id === design.sessionId)).filter(
    ({ position }) => !sources.some((source) => source.position.id === position.id),
  )
  for (const group of [[...sources, ...beside], measuredIn(session)]) {
    const usable = group.filter(({ take }) => take.sampleRateHz === design.sampleRateHz)
    const there = usable.find((each) => samePose(each.pose, pose))
    if (there) return [there, ...usable.filter((each) => each !== there)]
  }
  return []
}

/** Each position of the session with its take of the design's loudspeakers, or else the design's own take at that pose. */
export function scoredTakes(rig: Rig, design: DesignRecord, session: Session): ListedTake[] {
  const own = measuredPositions(rig, session, idsOf(design.loudspeakers))
  if (session.id === design.sessionId) return own
  return session.positions.flatMap((position) => {
    const found =
      own.find((each) => each.position === position) ?? predictingTakes(rig, design, session, position).at(0)
    return found ? [{ ...found, position }] : []
  })
}

/** The newest attempt to measure through the design at each position of the session. One that failed counts too. */
export function verificationTakes(rig: Rig, design: DesignRecord, session: Session): ListedTake[] {
  const attempts = rig.takes.filter(
    ({ designId, status }) => designId === design.id && (status === 'accepted' || status === 'failed'),
  )
  return session.positions.flatMap((position) => {
    const take = attempts.findLast(({ positionId }) => positionId === position.id)
    return take ? [listedAt(position, take)] : []
  })
}

/** The designs that were made or verified in the session. If there are none, those that it can be scored on. */
export function designsOfSession(rig: Rig, session: Session): DesignRecord[] {
  const own = rig.designs.filter(
    (design) => design.sessionId === session.id || verificationTakes(rig, design, session).length > 0,
  )
  return own.length > 0
    ? own
    : rig.designs.filter((design) => measuredPositions(rig, session, idsOf(design.loudspeakers)).length > 0)
}

/** The scene in which the design's takes were simulated. Null if they are real ones, or have been deleted. */
export function simulatedSceneOf(rig: Rig, { sources, loudspeakers }: DesignRecord): Scene | null {
  const take = rig.takes.find(({ id }) => id === sources[0].takeId)
  return take?.scene
    ? { environment: take.scene.environment, loudspeakers, temperatureC: take.temperatureC }
    : null
}

/** The judgement of one take that was measured through a design. */
export interface Verification extends Judgement {
  readonly takeId: string
  /** What `predictedDb` rests on. */
  readonly evidence: Evidence | null
  readonly seated: SeatedScore | null
}

/** As in "Passed: 19.1 dB of effective separation, against 19.8 dB predicted on design data. That is as predicted, and good." */
export function verdictSentence(verification: Verification): string {
  const { verdict, asPredicted, good, measured, predictedDb, evidence } = verification
  const word = verdict[0].toUpperCase() + verdict.slice(1)
  if (!measured) return `${word}: the take could not be analysed.`
  const against =
    predictedDb === null || !evidence
      ? ''
      : `, against ${decibelText(predictedDb)} ${EVIDENCE_LABELS[evidence]}`
  const prediction =
    asPredicted === null ? 'not predicted' : asPredicted ? 'as predicted' : 'not as predicted'
  const answers = `${prediction}, ${Boolean(asPredicted) === good ? 'and' : 'but'} ${good ? 'good' : 'poor'}`
  return `${word}: ${decibelText(measured.effectiveDb)} of effective separation${against}. That is ${answers}.`
}
