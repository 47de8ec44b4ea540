// Each JSON file of a rig states its own format version, and an older one is upgraded in memory when it is read.
// The result is then checked like any other record, so these functions parse only the fields that they need.
import { z } from 'zod'
import { pointSchema, poseSchema, speakerPairSchema } from '../geometry'
import { idSchema } from './common'
import { type Loudspeaker, pairNames, type UsedLoudspeaker } from './loudspeakers'
import type { Session } from './records'
import type { Setup } from './setup'

/** What is read before a record, and can supply what its older version did not keep. */
export interface UpgradeContext {
  readonly setup: Setup
  readonly sessions: readonly Session[]
}

type Upgrade<Context = UpgradeContext> = (stored: object, context: Context) => object

/** By version, the step from there to the next one. A version that changed nothing in a kind of file has none. */
type Upgrades<Context = UpgradeContext> = Readonly<Partial<Record<number, Upgrade<Context>>>>

const SIDES = ['left', 'right'] as const

/** In version 1 a system was a pair that had its loudspeakers to itself. */
const pairSystemSchema = z.looseObject({
  id: idSchema,
  name: z.string(),
  outputs: z.tuple([z.number(), z.number()]),
  speakers: z.object({ left: pointSchema, right: pointSchema }),
})

/** The same in every file that names the system, so that each can be upgraded by itself. */
const loudspeakerIdsOf = (systemId: string): string[] =>
  SIDES.map((side) => `${systemId.slice(0, 58)}-${side}`)

function splitSystem(
  system: z.infer<typeof pairSystemSchema>,
  isOnlyOne: boolean,
): { value: object; loudspeakers: Loudspeaker[] } {
  const loudspeakerIds = loudspeakerIdsOf(system.id)
  const names = pairNames(isOnlyOne ? null : system.name)
  return {
    value: { ...system, loudspeakerIds },
    loudspeakers: SIDES.map((side, index) => ({
      id: loudspeakerIds[index],
      name: names[index],
      output: system.outputs[index],
      place: system.speakers[side],
      band: null,
    })),
  }
}

function setupOfPairs(stored: object): object {
  const { systems } = z.object({ systems: z.array(pairSystemSchema) }).parse(stored)
  const parts = systems.map((system) => splitSystem(system, systems.length === 1))
  return {
    ...stored,
    loudspeakers: parts.flatMap(({ loudspeakers }) => loudspeakers),
    systems: parts.map(({ value }) => value),
  }
}

const trashedPair: Upgrade = (stored) => {
  const { system } = z
    .object({ system: z.object({ index: z.number(), value: pairSystemSchema }).optional() })
    .parse(stored)
  return system ? { ...stored, system: { index: system.index, ...splitSystem(system.value, false) } } : stored
}

const sessionWithAir: Upgrade = (stored) => ({ ...stored, temperatureC: null, notes: '' })

/** Version 1 kept no copy of a system's loudspeakers, so they are taken as the rig has them at the upgrade. */
function loudspeakersOfPair(systemId: string, setup: Setup): UsedLoudspeaker[] {
  return loudspeakerIdsOf(systemId).map(
    (id, index) =>
      setup.loudspeakers.find((loudspeaker) => loudspeaker.id === id) ?? {
        // The system has gone from the rig. Its takes still open, as those of a pair at an unknown place.
        id,
        name: pairNames(null)[index],
        output: index + 1,
        place: { xM: 0, yM: 0, zM: 0 },
      },
  )
}

const takeOfPairSchema = z.object({
  systemId: idSchema,
  wiring: z.object({ outputs: z.array(z.number()) }).nullable(),
  scene: z.object({ speakers: speakerPairSchema }).nullable(),
})

const takeOfPair: Upgrade = (stored, { setup }) => {
  const { systemId, wiring, scene } = takeOfPairSchema.parse(stored)
  return {
    ...stored,
    loudspeakers: loudspeakersOfPair(systemId, setup).map((loudspeaker, index) => ({
      ...loudspeaker,
      output: wiring?.outputs[index] ?? loudspeaker.output,
      place: scene?.speakers[SIDES[index]] ?? loudspeaker.place,
    })),
    calibrationCurves: null,
    temperatureC: null,
    usableSeparationDb: null,
    notes: '',
  }
}

const designOfPairSchema = z.object({
  systemId: idSchema,
  sources: z.array(z.looseObject({ positionId: idSchema })),
})

const designOfPair: Upgrade = (stored, { setup, sessions }) => {
  const { systemId, sources } = designOfPairSchema.parse(stored)
  const positions = sessions.flatMap((session) => session.positions)
  return {
    ...stored,
    loudspeakers: loudspeakersOfPair(systemId, setup),
    sources: sources.map((source) => {
      const position = positions.find(({ id }) => id === source.positionId)
      return { ...source, name: position?.name ?? null, pose: position ? poseSchema.parse(position) : null }
    }),
    temperatureC: null,
  }
}

/** Before version 3 nothing said whose head it was, and the manual spoke only of dummy heads. */
const ofDummy: Upgrade = (stored) => ({ ...stored, person: null })

/** Before version 3 a take had whatever pose its position had, so it gets the one that this has at the upgrade. */
const takeWithPose: Upgrade = (stored, context) => {
  const { positionId } = z.object({ positionId: idSchema }).parse(stored)
  const position = context.sessions.flatMap(({ positions }) => positions).find(({ id }) => id === positionId)
  return { ...ofDummy(stored, context), pose: position ?? null }
}

export const SETUP_UPGRADES: Upgrades<undefined> = { 1: setupOfPairs }

/** By the folder that holds the records. */
export const RECORD_UPGRADES: Readonly<Partial<Record<string, Upgrades>>> = {
  trash: { 1: trashedPair },
  sessions: { 1: sessionWithAir, 2: ofDummy },
  takes: { 1: takeOfPair, 2: takeWithPose },
  designs: { 1: designOfPair, 2: ofDummy },
}
