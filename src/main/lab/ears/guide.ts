// Leads a sitter to one stop after another, and plays the sweeps while their head is still.
import { setTimeout as sleep } from 'node:timers/promises'
import type { OwnEarsReport } from '#shared/api/ears'
import { hasArrived } from '#shared/ears/arrival'
import { renderCue } from '#shared/ears/cues'
import { excessDb, seatLevelOf } from '#shared/ears/seat-level'
import { movementM } from '#shared/ears/stillness'
import { CENTRE, hintAt, type Stop } from '#shared/ears/stops'
import type { Pose } from '#shared/geometry'
import { finding } from '#shared/measurement/findings'
import { quickSweeps } from '#shared/measurement/quick'
import { layoutOf, planStimulus } from '#shared/measurement/stimulus'
import { Refusal } from '#shared/refusal'
import type { System } from '#shared/rig/setup'
import type { TrackerReading } from '#shared/rig/tracker'
import type { FilterSet } from '#shared/signal/paths'
import { calibratedPose, steadyReading, ZERO_READING } from '#shared/tracker/calibration'
import type { RigStore } from '../../store/rig-store'
import { checkLevel } from '../measure/checks'
import { sweptTake, usableLevelDb } from '../measure/measure'
import { playOn, type RoundTrip } from '../measure/round-trip'
import type { Sitter } from './sitter'
import type { Heard, Sitting } from './sitting'

/** The tracker is read this often, and the head counts as still after this many readings without a movement. */
const READING_SECONDS = 0.04
const STILL_READINGS = 15
/** Breathing moves a head by a millimetre or two. A tracked head is served no better than to 3 mm anyway. */
const MOST_MOVEMENT_M = { beforeTake: 0.002, duringTake: 0.004 }
/** Until its scale is known, a tracker may exaggerate a movement as much as opentrack's default curves do. */
const UNKNOWN_SCALE = 2.5
/** Without a tracker nothing shows when the head is still, so it is given this long. */
const UNTRACKED_SECONDS = 4
/** A stop that is not reached in this time is left out. */
const PATIENCE_SECONDS = 20

export interface HeardTake extends Heard {
  /** Whether the tracker saw the head move or lost it. A finding of the take then says so. */
  readonly hasMoved: boolean
}

export interface Guide {
  /** Prompts for a stop, and answers whether the head came to rest there. `isRepeat` says that it moved last time. */
  leadTo(stop: Stop, isRepeat: boolean): Promise<boolean>
  sweep(stop: Stop, filters?: FilterSet): Promise<HeardTake>
}

export type Show = (
  report: Pick<OwnEarsReport, 'stage' | 'prompt' | 'detail'> & Partial<OwnEarsReport>,
) => void

/** Checks the level with the listener in the seat. The level is not kept, because a dummy's may be higher. */
export async function startGuide(
  store: RigStore,
  { system, sitting, sitter }: { system: System; sitting: Sitting; sitter: Sitter },
  { signal, show }: { signal: AbortSignal; show: Show },
): Promise<Guide> {
  const { tracked } = sitting.request
  const lost = new Refusal('The tracker shows no head. Check it, or measure without it.')
  if (tracked && !sitter.read(0)) throw lost
  const tripFor = async (seconds: number): Promise<RoundTrip> => ({
    ...(await sitter.tripFor(system, seconds, signal)),
    ceilingDb: seatLevelOf(store.rig.setup).ceilingDb,
  })
  const first = await tripFor(0)
  const check = await checkLevel(
    first,
    ({ message }) => show({ stage: 'hold', prompt: CENTRE.name, detail: message }),
    seatLevelOf(store.rig.setup).mostRmsDb,
  )
  const sound = {
    levelDb: usableLevelDb(check),
    sampleRateHz: first.connection.sampleRateHz,
    loudspeakers: first.loudspeakers.length,
  }

  const poseOf = (reading: TrackerReading): Pose => calibratedPose(sitting.calibration, reading)
  const movedM = (readings: readonly TrackerReading[]): number =>
    movementM(readings.map(poseOf)) / (sitting.isScaled ? 1 : UNKNOWN_SCALE)
  const drawn = (stop: Stop, reading: TrackerReading | null): Partial<OwnEarsReport> =>
    tracked ? { mark: stop.mark, pose: reading && sitting.isScaled ? poseOf(reading) : null } : {}

  async function leadTo(stop: Stop, isRepeat: boolean): Promise<boolean> {
    const prompt = isRepeat ? `Once more: ${stop.name.toLowerCase()}` : stop.name
    const cue = renderCue(stop.mark, sound)
    sitter.ask(stop.mark)
    show({ stage: 'move', prompt, detail: hintAt(stop), ...drawn(stop, sitter.read(0)) })
    await playOn(await tripFor(0), cue)
    let reading = sitter.read(cue.channels[0].length / cue.sampleRateHz)
    let recent: TrackerReading[] = []
    for (let waitedSeconds = 0; waitedSeconds < PATIENCE_SECONDS; waitedSeconds += READING_SECONDS) {
      await sleep((1000 * READING_SECONDS) / sitter.speed, null, { signal })
      reading = sitter.read(READING_SECONDS)
      if (!tracked && waitedSeconds > UNTRACKED_SECONDS) return true
      if (!tracked) continue
      recent = reading ? [...recent, reading].slice(-STILL_READINGS) : []
      const isStill = recent.length === STILL_READINGS && movedM(recent) < MOST_MOVEMENT_M.beforeTake
      if (isStill && hasArrived(stop, sitting, steadyReading(recent), waitedSeconds)) return true
      const detail = reading ? hintAt(stop, waitedSeconds) : 'The tracker has lost you.'
      show({ stage: 'move', prompt, detail, ...drawn(stop, reading) })
    }
    if (!reading) throw lost
    return false
  }

  async function sweep(stop: Stop, filters?: FilterSet): Promise<HeardTake> {
    const swept = filters ? filters.paths.length : sound.loudspeakers
    const sweeps = { ...quickSweeps(swept, check.loudspeakers), levelDb: sound.levelDb }
    const seconds =
      layoutOf(planStimulus({ ...sound, ...sweeps, loudspeakers: swept })).frames / sound.sampleRateHz
    const readings: (TrackerReading | null)[] = []
    let played = 0
    const kind = filters ? 'verification' : 'plant'
    const trip = await tripFor(seconds)
    const take = await sweptTake(store.rig, system, trip, { ...sweeps, kind, filters }, (progress) => {
      if (progress.fraction <= played) return
      const reading = sitter.read((progress.fraction - played) * seconds)
      readings.push(reading)
      played = progress.fraction
      const detail = filters ? 'The sweeps play through your filters.' : 'The sweeps are playing.'
      show({ stage: 'hold', prompt: 'Hold still', detail, ...drawn(stop, reading) })
    })
    if (take.recording) sound.levelDb -= excessDb(seatLevelOf(store.rig.setup), take.recording)
    if (!tracked) return { take, reading: ZERO_READING, hasMoved: false }
    const seen = readings.filter((reading) => reading !== null)
    const isLost = seen.length < readings.length
    const hasMoved = isLost || movedM(seen) > MOST_MOVEMENT_M.duringTake
    const reading = seen.length > 0 ? steadyReading(seen) : sitting.calibration.origin
    if (!hasMoved) return { take, reading, hasMoved }
    const message = isLost
      ? 'The tracker lost the head during the take.'
      : `The tracker saw the head move by ${(1000 * movedM(seen)).toFixed(0)} mm during the take.`
    const findings = [finding('warning', 'movement', message), ...(take.fields.findings ?? [])]
    return { take: { ...take, fields: { ...take.fields, findings } }, reading, hasMoved }
  }

  return { leadTo, sweep }
}
