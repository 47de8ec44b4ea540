import type { Place } from '#shared/api/measure'
import type { OwnEarsRequest } from '#shared/api/ears'
import { scaledBy, seatedPose, taughtAt } from '#shared/ears/arrival'
import { CENTRE, type Stop } from '#shared/ears/stops'
import type { HeadDisplacement } from '#shared/evaluation/head-displacement'
import { NOMINAL_POSE, type Pose } from '#shared/geometry'
import { idsOf } from '#shared/rig/loudspeakers'
import { placesIn } from '#shared/rig/queries'
import type { Take } from '#shared/rig/records'
import type { TrackerCalibration, TrackerReading } from '#shared/rig/tracker'
import { usualCalibration } from '#shared/tracker/calibration'
import type { Lab } from '../lab'
import { displacementJob } from '../live/seating.job'
import { keepTake } from '../measure/measure'
import { addPositions, changePositions, emptySession } from '../rig/sessions'
import { loadPlant, placedTake, type UnplacedTake } from '../takes'
import { runJob } from '../workers/pool'

export interface Heard {
  readonly take: UnplacedTake
  /** The middle of what the tracker sent while the sweeps played. */
  readonly reading: TrackerReading
}

interface Kept {
  readonly takeId: string
  readonly reading: TrackerReading
}

const UNSCALED =
  'The takes did not show how far the head leaned, so the tracker’s scale was left as it was. Check the loudspeakers’ places.'

/** What one listener's sitting has found so far. Each take is stored as it comes, in a session under their name. */
export class Sitting {
  calibration: TrackerCalibration
  /** Whether the lean that shows the tracker's scale has been measured. */
  isScaled = false
  repeatedTakes = 0
  designId: string | null = null
  readonly warnings: string[] = []
  readonly kept = new Map<Stop, Kept>()
  readonly #places = new Map<Stop, Place>()
  readonly #ofRig: TrackerCalibration
  #sessionId: string | null = null

  constructor(
    readonly lab: Lab,
    readonly request: OwnEarsRequest,
    readonly protocol: string,
  ) {
    const { tracker } = lab.store.rig.setup
    const own = tracker?.input.protocol === protocol ? tracker : undefined
    this.calibration = this.#ofRig = own?.calibration ?? usualCalibration(own?.input.protocol ?? 'opentrack')
  }

  get measured(): Pose[] {
    return [...this.kept.values()].map(({ reading }) => seatedPose(this.calibration, reading))
  }

  /** Stores a take at a stop's position. Where the tracker cannot be read yet, it gets the mark for its pose. */
  async store(stop: Stop, { take, reading }: Heard, fields: Partial<Take>): Promise<string> {
    const isSeen = this.request.tracked && !stop.teaches
    const seen = isSeen && ({ pose: seatedPose(this.calibration, reading), poseSource: 'tracker' } as const)
    const place = await this.#placeOf(stop)
    return keepTake(this.lab, placedTake(take, { ...place, ...seen, ...fields }))
  }

  /** Puts a take in use, with the pose that the tracker saw, or else with the one that its arrivals show. */
  async accept(stop: Stop, heard: Heard, signal: AbortSignal): Promise<void> {
    const { reading } = heard
    // It is stored first, so that a stop in the middle of what follows cannot lose it.
    const takeId = await this.store(stop, heard, { status: 'accepted' })
    if (this.request.tracked) await this.#learn(stop, { takeId, reading }, signal)
    else if (stop !== CENTRE) {
      const { xM, yM, yawDeg } = await this.#heardAt(takeId, signal)
      await this.#label(takeId, { ...NOMINAL_POSE, xM: xM ?? 0, yM: yM ?? 0, yawDeg: yawDeg ?? 0 })
    }
    this.kept.set(stop, { takeId, reading })
  }

  async #learn(stop: Stop, latest: Kept, signal: AbortSignal): Promise<void> {
    const { store } = this.lab
    const taught = taughtAt(stop, this.calibration, latest.reading) ?? this.calibration
    const showsScale = stop.teaches === 'left'
    const scaled = showsScale
      ? scaledBy(taught, latest.reading, await this.#heardAt(latest.takeId, signal))
      : taught
    if (!scaled) this.warnings.push(UNSCALED)
    const calibration = (this.calibration = scaled ?? taught)
    this.isScaled ||= showsScale
    // What a stop teaches changes the poses of all takes before it, so that they share one set of coordinates.
    for (const { takeId, reading } of [...(stop.teaches ? this.kept.values() : []), latest])
      await this.#label(takeId, seatedPose(calibration, reading))
    if (!stop.teaches) return
    const tracker = { protocol: this.protocol, calibration, ofRig: this.#ofRig }
    await store.patch('sessions', store.get('takes', latest.takeId).sessionId, { tracker })
  }

  async #heardAt(takeId: string, signal: AbortSignal): Promise<HeadDisplacement> {
    const { store } = this.lab
    const take = store.get('takes', takeId)
    const [centre, plant] = await Promise.all(
      [this.kept.get(CENTRE)?.takeId ?? takeId, takeId].map((id) => loadPlant(store, id)),
    )
    const seating = { places: placesIn(take, idsOf(take.loudspeakers)), pose: NOMINAL_POSE }
    return runJob(displacementJob, [centre, plant, seating], { signal })
  }

  async #label(takeId: string, pose: Pose): Promise<void> {
    const { store } = this.lab
    const { sessionId, positionId } = store.get('takes', takeId)
    await changePositions(store, sessionId, (all) =>
      all.map((each) => (each.id === positionId ? { ...each, ...pose } : each)),
    )
    const source = this.request.tracked && ({ poseSource: 'tracker' } as const)
    await store.patch('takes', takeId, { pose, ...source })
  }

  /** The session and its positions are made as they are needed, so that a sitting which ends early leaves no empty ones. */
  async #placeOf(stop: Stop): Promise<Place> {
    const known = this.#places.get(stop)
    if (known) return known
    const { store } = this.lab
    const { listener, systemId } = this.request
    if (!this.#sessionId) {
      const session = { ...emptySession(store, listener), person: listener }
      await store.add('sessions', session)
      this.#sessionId = session.id
    }
    const [{ id }] = await addPositions(store, this.#sessionId, [{ ...stop.mark, name: stop.name }])
    const place = { sessionId: this.#sessionId, positionId: id, systemId }
    this.#places.set(stop, place)
    return place
  }
}
