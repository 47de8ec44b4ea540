import { z } from 'zod'

/** In air at 20 °C. */
export const SPEED_OF_SOUND_M_PER_S = 343

/** Of the air, from a frozen car to one that has stood in the sun. */
export const TEMPERATURE_RANGE_C = { min: -40, max: 80 }
/** Null where it is not known. */
export const temperatureSchema = z
  .number()
  .min(TEMPERATURE_RANGE_C.min)
  .max(TEMPERATURE_RANGE_C.max)
  .nullable()

const metres = z.number().min(-100).max(100)

/** The origin is the centre of the nominal head. x points forward, y to the left and z up. */
export const pointSchema = z.object({ xM: metres, yM: metres, zM: metres })
export type Point = Readonly<z.infer<typeof pointSchema>>

/** A positive yaw turns the nose to the left. */
export const poseSchema = pointSchema.extend({ yawDeg: z.number().min(-180).max(180) })
export type Pose = Readonly<z.infer<typeof poseSchema>>

export const speakerPairSchema = z.object({ left: pointSchema, right: pointSchema })
export type SpeakerPair = Readonly<z.infer<typeof speakerPairSchema>>

export const NOMINAL_POSE: Pose = { xM: 0, yM: 0, zM: 0, yawDeg: 0 }

export function radians(angleDeg: number): number {
  return (angleDeg * Math.PI) / 180
}

export function degrees(angleRad: number): number {
  return (angleRad * 180) / Math.PI
}

/** The same direction within (−180°, 180°]. */
export function wrapDegrees(angleDeg: number): number {
  return 180 - ((((180 - angleDeg) % 360) + 360) % 360)
}

/** Azimuth runs anticlockwise from straight ahead, so +30° is to the left. */
export function pointAt(azimuthDeg: number, elevationDeg: number, distanceM: number): Point {
  const level = distanceM * Math.cos(radians(elevationDeg))
  return {
    xM: level * Math.cos(radians(azimuthDeg)),
    yM: level * Math.sin(radians(azimuthDeg)),
    zM: distanceM * Math.sin(radians(elevationDeg)),
  }
}

export function distanceBetween(a: Point, b: Point): number {
  return Math.hypot(a.xM - b.xM, a.yM - b.yM, a.zM - b.zM)
}

/** The sphere whose path differences are those of an average adult's head (Woodworth's model). */
export const HEAD_RADIUS_M = 0.0875
/** A turn counts as the arc of an ear: 10° is 15 mm. */
export const METRES_PER_DEGREE = radians(HEAD_RADIUS_M)

/** How far the ears move from one pose to the other. */
export function poseGapM(a: Pose, b: Pose): number {
  return Math.hypot(distanceBetween(a, b), METRES_PER_DEGREE * wrapDegrees(a.yawDeg - b.yawDeg))
}

/** A head is seldom placed better than this, which is just under a degree of turning. */
export const SAME_POSE_M = 0.0015

export function samePose(a: Pose, b: Pose): boolean {
  return poseGapM(a, b) < SAME_POSE_M
}

/** Loudspeakers' places are entered to the millimetre. */
export function samePlace(a: Point, b: Point): boolean {
  return distanceBetween(a, b) < 0.0005
}

/** Turns anticlockwise about the vertical, as seen from above. */
export function turned({ xM, yM, zM }: Point, angleDeg: number): Point {
  const [cos, sin] = [Math.cos(radians(angleDeg)), Math.sin(radians(angleDeg))]
  return { xM: cos * xM - sin * yM, yM: sin * xM + cos * yM, zM }
}

// The rig's y and yaw count to the left. Plots count to the right, so that left is on the left, as seen from the seat.

export const rightwardsCm = (yM: number): number => 0 - 100 * yM
export const rightwardsDeg = (yawDeg: number): number => 0 - yawDeg
