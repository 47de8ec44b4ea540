import { type Pose, wrapDegrees } from '../geometry'
import { Refusal } from '../refusal'
import {
  SCALE_RANGE,
  type TrackerAxis,
  type TrackerCalibration,
  type TrackerProtocol,
  type TrackerReading,
} from '../rig/tracker'
import { medianOf } from '../signal/statistics'

type Axes = TrackerCalibration['axes']

export const ZERO_READING: TrackerReading = { x: 0, y: 0, z: 0, yaw: 0, pitch: 0, roll: 0 }

export const LENGTHS: readonly TrackerAxis[] = ['x', 'y', 'z']
export const ANGLES: readonly TrackerAxis[] = ['yaw', 'pitch', 'roll']
const PLACE_PARTS = ['xM', 'yM', 'zM'] as const

/** With opentrack's webcam tracker, x runs to the left, y up, z away from the camera and yaw to the right. */
const USUAL_AXES: Readonly<Record<TrackerProtocol, string>> = {
  opentrack: '-z,x,y,-yaw',
  osc: 'x,y,z,yaw',
  camera: 'x,y,z,yaw',
}

/** Reads the tracker's axes for forward, left, up and a turn to the left, as in "-z,x,y,-yaw". */
export function parseAxes(text: string): Axes {
  const parts = text.split(',').map((part, index) => {
    const name = part.trim().replace(/^[+-]/, '')
    const axis = (index < PLACE_PARTS.length ? LENGTHS : ANGLES).find((each) => each === name)
    return axis && { axis, sign: part.includes('-') ? (-1 as const) : (1 as const) }
  })
  const [xM, yM, zM, yawDeg] = parts
  if (!xM || !yM || !zM || !yawDeg || parts.length > 4 || new Set([xM.axis, yM.axis, zM.axis]).size < 3) {
    throw new Refusal(
      `Expected x, y and z in any order and then an angle, each with its sign, as in -z,x,y,-yaw; found "${text}".`,
    )
  }
  return { xM, yM, zM, yawDeg }
}

export function formatAxes({ xM, yM, zM, yawDeg }: Axes): string {
  return [xM, yM, zM, yawDeg].map(({ axis, sign }) => (sign < 0 ? `-${axis}` : axis)).join(',')
}

export function usualCalibration(protocol: TrackerProtocol): TrackerCalibration {
  return { origin: ZERO_READING, axes: parseAxes(USUAL_AXES[protocol]) }
}

function movement(axis: TrackerAxis, origin: TrackerReading, reading: TrackerReading): number {
  const difference = reading[axis] - origin[axis]
  return ANGLES.includes(axis) ? wrapDegrees(difference) : difference
}

export function calibratedPose(
  { origin, axes, scale = 1 }: TrackerCalibration,
  reading: TrackerReading,
): Pose {
  const part = (name: keyof Pose): number => axes[name].sign * movement(axes[name].axis, origin, reading)
  return { xM: part('xM') / scale, yM: part('yM') / scale, zM: part('zM') / scale, yawDeg: part('yawDeg') }
}

/** The least movements stand well clear of a webcam's jitter. */
const MOVES = {
  left: { part: 'yM', among: LENGTHS, least: 0.03, advice: 'Lean at least 3 cm to the left' },
  forward: { part: 'xM', among: LENGTHS, least: 0.03, advice: 'Lean at least 3 cm forward' },
  turn: { part: 'yawDeg', among: ANGLES, least: 10, advice: 'Turn at least 10° to the left' },
} as const

export type CalibrationStep = 'origin' | keyof typeof MOVES

/** Nobody leans along one axis alone, so the largest movement need only be this many times the next. */
const CLEAR_LEAD = 1.5

/** The calibration after the listener has done as `step` asks, and the tracker shows `reading`. */
export function calibrate(
  calibration: TrackerCalibration,
  step: CalibrationStep,
  reading: TrackerReading,
): TrackerCalibration {
  if (step === 'origin') return { ...calibration, origin: reading }
  const { origin, axes } = calibration
  const { part, among, least, advice } = MOVES[step]
  const [largest, next] = among
    .map((axis) => ({ axis, amount: movement(axis, origin, reading) }))
    .sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount))
  if (Math.abs(largest.amount) < least)
    throw new Refusal(`The tracker saw too little movement. ${advice}, and hold still.`)
  if (Math.abs(largest.amount) < CLEAR_LEAD * Math.abs(next.amount)) {
    throw new Refusal(
      `The tracker's ${largest.axis} and ${next.axis} moved about equally. ${advice} and in no other way.`,
    )
  }
  // The part that had this axis gets the one that is given up, so that no axis serves twice.
  const displaced = PLACE_PARTS.find((other) => axes[other].axis === largest.axis) ?? part
  const found = { axis: largest.axis, sign: largest.amount < 0 ? -1 : 1 } as const
  return { ...calibration, axes: { ...axes, [displaced]: { ...axes[part], sign: 1 }, [part]: found } }
}

/** The calibration after the listener has moved `distanceM` sideways from the origin, and the tracker shows `reading`. */
export function calibrateScale(
  calibration: TrackerCalibration,
  distanceM: number,
  reading: TrackerReading,
): TrackerCalibration {
  const { xM, yM, zM } = calibratedPose({ ...calibration, scale: 1 }, reading)
  const scale = Number((Math.abs(yM) / distanceM).toPrecision(4))
  if (scale < SCALE_RANGE.min || scale > SCALE_RANGE.max) {
    throw new Refusal(
      `The tracker saw ${(1000 * Math.abs(yM)).toFixed(0)} mm sideways. Move ${(1000 * distanceM).toFixed(0)} mm to the left of the nominal position, and hold still.`,
    )
  }
  if (Math.abs(yM) < CLEAR_LEAD * Math.hypot(xM, zM))
    throw new Refusal('The tracker saw a slanting movement. Move to the left and in no other way.')
  return { ...calibration, scale }
}

/** The median of some readings, which takes their jitter out. */
export function steadyReading(readings: readonly TrackerReading[]): TrackerReading {
  const [first] = readings
  const medians = [...LENGTHS, ...ANGLES].map((axis) => [
    axis,
    first[axis] + medianOf(readings.map((reading) => movement(axis, first, reading))),
  ])
  return Object.fromEntries(medians)
}
