import { z } from 'zod'
import {
  distanceBetween,
  NOMINAL_POSE,
  type Point,
  pointAt,
  pointSchema,
  type SpeakerPair,
  SPEED_OF_SOUND_M_PER_S,
  temperatureSchema,
} from '../geometry'
import { Refusal } from '../refusal'
import { ROOM_TEMPERATURE_C, soundSpeedRatio } from '../signal/air-temperature'
import { MOST_LOUDSPEAKERS } from '../signal/paths'
import { driverSchema } from './drivers'

export const environmentSchema = z.enum(['free-field', 'room', 'car'])
export type EnvironmentName = z.infer<typeof environmentSchema>

const placedLoudspeakerSchema = z.object({
  name: z.string(),
  place: pointSchema,
  driver: driverSchema.optional(),
})
export type PlacedLoudspeaker = Readonly<z.infer<typeof placedLoudspeakerSchema>>

export const sceneSchema = z.object({
  environment: environmentSchema,
  /** In the order of the plant's rows. */
  loudspeakers: z.array(placedLoudspeakerSchema).min(2).max(MOST_LOUDSPEAKERS).readonly(),
  temperatureC: temperatureSchema.optional(),
})
export type Scene = Readonly<z.infer<typeof sceneSchema>>

export function speedOfSoundIn({ temperatureC }: Scene): number {
  return SPEED_OF_SOUND_M_PER_S * soundSpeedRatio((temperatureC ?? ROOM_TEMPERATURE_C) - ROOM_TEMPERATURE_C)
}

/** The frequencies at which absorption and directivity are given. */
export const BAND_CENTRES_HZ = [125, 500, 2000, 8000]

export const AXES = ['xM', 'yM', 'zM'] as const
export type Axis = (typeof AXES)[number]

/** The share of energy that a wall absorbs, at each of `BAND_CENTRES_HZ`. */
type Absorption = readonly number[]

/** Two opposite corners. The nominal head is the origin, so they also say where it sits. */
export interface Box {
  readonly min: Point
  readonly max: Point
  /** Of the wall at `min` and the wall at `max`. */
  readonly absorption: Readonly<Record<Axis, readonly [Absorption, Absorption]>>
  /** Reflections are followed as far as sound travels in this time at 20 °C. */
  readonly durationS: number
}

export interface Environment {
  readonly label: string
  /** Null in the free field. */
  readonly box: Box | null
}

// Plausible means over each whole face, furniture included. They describe no particular room or car.
const FURNISHED_WALL = [0.26, 0.34, 0.38, 0.42]
const CARPET = [0.16, 0.26, 0.42, 0.55]
const CEILING_TILES = [0.3, 0.38, 0.42, 0.44]
const GLASS_AND_TRIM = [0.3, 0.34, 0.38, 0.42]
const SEATS = [0.45, 0.7, 0.8, 0.85]
const HEADLINER = [0.25, 0.38, 0.55, 0.65]

export const ENVIRONMENTS: Readonly<Record<EnvironmentName, Environment>> = {
  'free-field': { label: 'Free field', box: null },
  room: {
    label: 'Listening room',
    box: {
      min: { xM: -2.3, yM: -2.25, zM: -1.2 },
      max: { xM: 2.9, yM: 1.95, zM: 1.4 },
      absorption: {
        xM: [FURNISHED_WALL, FURNISHED_WALL],
        yM: [FURNISHED_WALL, FURNISHED_WALL],
        zM: [CARPET, CEILING_TILES],
      },
      durationS: 0.22,
    },
  },
  // The head is in the left front seat.
  car: {
    label: 'Car cabin',
    box: {
      min: { xM: -1.45, yM: -1.08, zM: -0.93 },
      max: { xM: 1.15, yM: 0.37, zM: 0.22 },
      absorption: {
        xM: [SEATS, GLASS_AND_TRIM],
        yM: [GLASS_AND_TRIM, GLASS_AND_TRIM],
        zM: [SEATS, HEADLINER],
      },
      durationS: 0.06,
    },
  },
}

function mirrored(left: Point): SpeakerPair {
  return { left, right: { ...left, yM: -left.yM } }
}

// Karlberg (2017, section 3.1.2) gives two distances: 150 mm between the ceiling's drivers, and 140 mm from
// each of the headrest's to its ear. The other coordinates are ours.
export const SPEAKER_PRESETS = {
  stereo: { label: 'Stereo, ±30°', speakers: mirrored(pointAt(30, 0, 1.4)) },
  dipole: { label: 'Stereo dipole, 10° span', speakers: mirrored(pointAt(5, 0, 1)) },
  ceiling: { label: 'Ceiling, 15 cm apart', speakers: mirrored({ xM: 0.35, yM: 0.075, zM: 0.19 }) },
  headrest: { label: 'Headrest, 14 cm from the ears', speakers: mirrored({ xM: -0.14, yM: 0.09, zM: 0 }) },
  dashboard: {
    label: 'Dashboard, from the left seat',
    speakers: { left: { xM: 0.85, yM: 0.27, zM: -0.25 }, right: { xM: 0.85, yM: -0.98, zM: -0.25 } },
  },
} as const satisfies Record<string, { label: string; speakers: SpeakerPair }>
export type PresetName = keyof typeof SPEAKER_PRESETS

/** A scene of one or more pairs, each of which is a preset or has places of its own. */
export function sceneOfPairs(environment: EnvironmentName, ...pairs: (PresetName | SpeakerPair)[]): Scene {
  const loudspeakers = pairs.flatMap((pair, index) => {
    const places = typeof pair === 'string' ? SPEAKER_PRESETS[pair].speakers : pair
    const suffix = pairs.length > 1 ? ` ${index + 1}` : ''
    return [
      { name: `Left${suffix}`, place: places.left },
      { name: `Right${suffix}`, place: places.right },
    ]
  })
  return { environment, loudspeakers }
}

/** Nothing may come nearer to the centre of the head than this. */
const HEAD_CLEARANCE_M = 0.11
export const FARTHEST_SPEAKER_M = 20

const AXIS_WORDS = { xM: 'x (forward)', yM: 'y (left)', zM: 'z (up)' }
const metres = (value: number): string => `${Number(value.toFixed(3))} m`

function outside({ label, box }: Environment, what: string, point: Point, marginM: number): string | null {
  if (!box) return null
  for (const axis of AXES) {
    const [low, high] = [box.min[axis] + marginM, box.max[axis] - marginM]
    if (point[axis] < low || point[axis] > high) {
      return (
        `${what} is outside the ${label.toLowerCase()}: ${AXIS_WORDS[axis]} must be from ` +
        `${metres(low)} to ${metres(high)}; found ${metres(point[axis])}.`
      )
    }
  }
  return null
}

/** Why the scene cannot be simulated with the head at `head`, or null if it can. */
export function sceneProblem(scene: Scene, head: Point = NOMINAL_POSE): string | null {
  const environment = ENVIRONMENTS[scene.environment]
  for (const { name, place } of scene.loudspeakers) {
    const what = `The loudspeaker “${name}”`
    const distanceM = distanceBetween(place, head)
    if (distanceM < HEAD_CLEARANCE_M) {
      return `${what} is inside the head: keep it ${metres(HEAD_CLEARANCE_M)} or more from the centre; found ${metres(distanceM)}.`
    }
    if (!(distanceM <= FARTHEST_SPEAKER_M)) {
      return `${what} is too far away: keep it within ${metres(FARTHEST_SPEAKER_M)} of the head; found ${metres(distanceM)}.`
    }
    const problem = outside(environment, what, place, 0)
    if (problem) return problem
  }
  return outside(environment, 'The head', head, HEAD_CLEARANCE_M)
}

export function requireScene(scene: Scene, head: Point = NOMINAL_POSE): void {
  const problem = sceneProblem(scene, head)
  if (problem) throw new Refusal(problem)
}
