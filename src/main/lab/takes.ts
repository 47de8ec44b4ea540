import type { Place } from '#shared/api/measure'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { readWav, writeWav } from '#shared/formats/wav'
import { type Quality, qualitySchema } from '#shared/measurement/checks/quality'
import type { Observation } from '#shared/evaluation/observation'
import { concerning, Refusal } from '#shared/refusal'
import { takesWithOtherPlaces } from '#shared/rig/changes'
import { describedNow, idsOf, type UsedLoudspeaker, usedLoudspeakerSchema } from '#shared/rig/loudspeakers'
import { mismatchFindings } from '#shared/rig/mismatches'
import { byId, covers, inUseSince, listedAt, type ListedTake } from '#shared/rig/queries'
import type { Take } from '#shared/rig/records'
import { loudspeakersOf } from '#shared/rig/setup'
import type { Audio } from '#shared/signal/audio'
import {
  type PathKind,
  type PathSet,
  pathsFromAudio,
  pathsToAudio,
  type Plant,
  selectLoudspeakers,
} from '#shared/signal/paths'
import { existsSync } from 'node:fs'
import { readBytes } from '../store/files'
import { newRecord } from '../store/ids'
import { readJson, toJson } from '../store/json'
import type { RigStore } from '../store/rig-store'

const PLANT_FILE = 'plant.wav'
const RECORDING_FILE = 'recording.wav'
const QUALITY_FILE = 'quality.json'

type Needed = 'sessionId' | 'positionId' | 'systemId' | 'origin' | 'status' | 'sampleRateHz'

export interface NewTake {
  readonly fields: Pick<Take, Needed> & Partial<Omit<Take, Needed | 'id' | 'createdAt' | 'sourceNames'>>
  readonly plant: Plant | null
  readonly recording?: Audio
  readonly quality?: Quality | null
  /** The user's own files, kept as they came. */
  readonly sources?: readonly NamedBytes[]
}

/** A take that has no place in a session yet. */
export type UnplacedTake = Omit<NewTake, 'fields'> & { readonly fields: Omit<NewTake['fields'], keyof Place> }

export function placedTake(take: UnplacedTake, fields: Place & Partial<NewTake['fields']>): NewTake {
  return { ...take, fields: { ...take.fields, ...fields } }
}

export async function addTake(
  store: RigStore,
  { fields, plant, recording, quality, sources = [] }: NewTake,
): Promise<Take> {
  const { setup, sessions } = store.rig
  const session = sessions.find(({ id }) => id === fields.sessionId)
  const given: Take = {
    ...newRecord(),
    pose: session?.positions.find(({ id }) => id === fields.positionId) ?? null,
    person: session?.person ?? null,
    loudspeakers:
      fields.loudspeakers ??
      loudspeakersOf(setup, byId(setup.systems, fields.systemId, 'system')).map((each) =>
        usedLoudspeakerSchema.parse(each),
      ),
    temperatureC: session?.temperatureC ?? null,
    usableSeparationDb: null,
    notes: '',
    calibrationCurves: null,
    kind: 'plant',
    designId: null,
    driftPpm: null,
    findings: [],
    stimulus: null,
    wiring: null,
    scene: null,
    calibrations: [],
    ...fields,
    sourceNames: sources.map(({ name }) => name),
  }
  const take = { ...given, findings: [...given.findings, ...mismatchFindings(store.rig, given)] }
  await store.add('takes', take, {
    ...(plant && { [PLANT_FILE]: writeWav(pathsToAudio(plant)) }),
    ...(quality && { [QUALITY_FILE]: toJson(quality) }),
    ...(recording && { [RECORDING_FILE]: writeWav(recording) }),
    ...Object.fromEntries(sources.map(({ name, bytes }, index) => [sourceFile(name, index), bytes])),
  })
  return take
}

/**
 * Puts a take in use for every system that it serves. Undecided and later takes at its place are rejected if it has all
 * their loudspeakers. Those with other loudspeakers stay, for the systems that this one does not serve.
 */
export async function acceptTake(store: RigStore, id: string): Promise<void> {
  const take = store.get('takes', id)
  if (take.status === 'failed') throw new Refusal('A take that failed has no plant, and cannot be used.')
  const rivals = store.rig.takes.filter(
    (other) =>
      other !== take &&
      other.positionId === take.positionId &&
      other.kind === take.kind &&
      other.designId === take.designId &&
      (other.status === 'pending' || (other.status === 'accepted' && inUseSince(other) > inUseSince(take))),
  )
  const replaced = rivals.filter((other) => covers(take, idsOf(other.loudspeakers)))
  const isOutranked = rivals.some((other) => other.status === 'accepted' && !replaced.includes(other))
  const choice = isOutranked ? { chosenAt: newRecord().createdAt } : {}
  await store.patch('takes', id, { ...choice, status: 'accepted' })
  for (const other of replaced) await store.patch('takes', other.id, { status: 'rejected' })
}

function sourceFile(name: string, index: number): string {
  return `source-${index + 1}${/\.[a-z0-9]{1,8}$/i.exec(name)?.[0].toLowerCase() ?? ''}`
}

async function loadAudio<T>(path: string, convert: (audio: Audio) => T): Promise<T> {
  const bytes = await readBytes(path)
  return concerning(`${path} is damaged`, () => convert(readWav(bytes)))
}

export function loadPaths<Kind extends PathKind>(path: string, kind: Kind): Promise<PathSet<Kind>> {
  return loadAudio(path, (audio) => pathsFromAudio(audio, kind))
}

/** With `loudspeakerIds`, the paths of those loudspeakers alone, in that order. A verification is always whole. */
export async function loadPlant(
  store: RigStore,
  takeId: string,
  loudspeakerIds?: readonly string[],
): Promise<Plant> {
  const { kind, loudspeakers } = store.get('takes', takeId)
  const plant = await loadPaths(store.pathOf('takes', takeId, PLANT_FILE), 'plant')
  if (!loudspeakerIds || kind === 'verification') return plant
  const rows = loudspeakerIds.map((id) => idsOf(loudspeakers).indexOf(id))
  if (rows.includes(-1)) {
    throw new Refusal(
      `That take swept only ${loudspeakers.map(({ name }) => name).join(', ')}. Takes from separate streams have no ` +
        'common time base and cannot be combined, so measure all the loudspeakers in one take.',
    )
  }
  return selectLoudspeakers(plant, rows)
}

/** Where a take's head was, under the name of its position. */
export function listingOf(store: RigStore, takeId: string): ListedTake {
  const take = store.get('takes', takeId)
  return listedAt(byId(store.get('sessions', take.sessionId).positions, take.positionId, 'position'), take)
}

/** The paths of these loudspeakers, with what was true when they were measured. */
export async function loadObservation(
  store: RigStore,
  { position, pose, take }: ListedTake,
  loudspeakerIds: readonly string[],
): Promise<Observation & Required<Pick<Observation, 'loudspeakers'>>> {
  const { poseSource, person, temperatureC, usableSeparationDb } = take
  const plant = await loadPlant(store, take.id, loudspeakerIds)
  const used = loudspeakerIds.map((id) => byId(take.loudspeakers, id, 'loudspeaker'))
  const places = used.map(({ place }) => place)
  const loudspeakers = describedNow(store.rig.setup.loudspeakers, used)
  const head = { pose, poseSource, person }
  return { name: position.name, plant, ...head, places, loudspeakers, temperatureC, usableSeparationDb }
}

/** For a pose that was typed wrongly: the take was in truth made where its position is now. */
export function correctPose(store: RigStore, takeId: string): Promise<void> {
  return store.patch('takes', takeId, { pose: listingOf(store, takeId).position })
}

/** For places that were typed wrongly: in all of a session's takes the loudspeakers in truth stood where they are now. */
export async function correctPlaces(store: RigStore, sessionId: string): Promise<void> {
  const asNow = (used: UsedLoudspeaker): UsedLoudspeaker => ({
    ...used,
    place: (store.rig.setup.loudspeakers.find((now) => now.id === used.id) ?? used).place,
  })
  for (const { id, loudspeakers } of takesWithOtherPlaces(store.rig, sessionId))
    await store.patch('takes', id, { loudspeakers: loudspeakers.map(asNow) })
}

export async function loadRecording(store: RigStore, takeId: string): Promise<Audio> {
  return loadAudio(store.pathOf('takes', takeId, RECORDING_FILE), (audio) => audio)
}

/** Null for a take that came with no recording. */
export async function loadQuality(store: RigStore, takeId: string): Promise<Quality | null> {
  const path = store.pathOf('takes', takeId, QUALITY_FILE)
  return existsSync(path) ? readJson(path, qualitySchema) : null
}
