import type { NamedBytes } from '#shared/formats/named-bytes'
import { readWav, writeWav } from '#shared/formats/wav'
import { type Quality, qualitySchema } from '#shared/measurement/checks/quality'
import type { Observation } from '#shared/evaluation/observation'
import { concerning, Refusal } from '#shared/refusal'
import type { Collection } from '#shared/rig'
import { takesWithOtherPlaces } from '#shared/rig/changes'
import { describedNow, idsOf, usedLoudspeakerSchema } from '#shared/rig/loudspeakers'
import { mismatchFindings } from '#shared/rig/mismatches'
import { byId, covers, inUseSince, listedAt, type ListedTake, placesIn } from '#shared/rig/queries'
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
import { newRecord } from '../store/ids'
import { readJson, toJson } from '../store/json'
import type { Attachments, RigStore } from '../store/rig-store'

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
    ...analysisFiles(plant, quality ?? null),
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
  await store.update('takes', id, (stored) => ({ ...stored, ...choice, status: 'accepted' }))
  for (const other of replaced)
    await store.update('takes', other.id, (stored) => ({ ...stored, status: 'rejected' }))
}

function analysisFiles(plant: Plant | null, quality: Quality | null): Attachments {
  return {
    ...(plant && { [PLANT_FILE]: writeWav(pathsToAudio(plant)) }),
    ...(quality && { [QUALITY_FILE]: toJson(quality) }),
  }
}

function sourceFile(name: string, index: number): string {
  return `source-${index + 1}${/\.[a-z0-9]{1,8}$/i.exec(name)?.[0].toLowerCase() ?? ''}`
}

async function loadAudio<T>(
  store: RigStore,
  collection: Collection,
  id: string,
  file: string,
  convert: (audio: Audio) => T,
): Promise<T> {
  const bytes = await store.readFile(collection, id, file)
  return concerning(`${store.pathOf(collection, id, file)} is damaged`, () => convert(readWav(bytes)))
}

export function loadPaths<Kind extends PathKind>(
  store: RigStore,
  collection: Collection,
  id: string,
  file: string,
  kind: Kind,
): Promise<PathSet<Kind>> {
  return loadAudio(store, collection, id, file, (audio) => pathsFromAudio(audio, kind))
}

/** With `loudspeakerIds`, the paths of those loudspeakers alone, in that order. A verification is always whole. */
export async function loadPlant(
  store: RigStore,
  takeId: string,
  loudspeakerIds?: readonly string[],
): Promise<Plant> {
  const { kind, loudspeakers } = store.get('takes', takeId)
  const plant = await loadPaths(store, 'takes', takeId, PLANT_FILE, 'plant')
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
): Promise<Observation> {
  const { poseSource, person, temperatureC, usableSeparationDb } = take
  const plant = await loadPlant(store, take.id, loudspeakerIds)
  const places = placesIn(take, loudspeakerIds)
  const used = loudspeakerIds.map((id) => byId(take.loudspeakers, id, 'loudspeaker'))
  const loudspeakers = describedNow(store.rig.setup.loudspeakers, used)
  return {
    name: position.name,
    plant,
    pose,
    poseSource,
    person,
    places,
    temperatureC,
    usableSeparationDb,
    loudspeakers,
  }
}

/** For a pose that was typed wrongly: the take was in truth made where its position is now. */
export function correctPose(store: RigStore, takeId: string): Promise<void> {
  const { position } = listingOf(store, takeId)
  return store.update('takes', takeId, (take) => ({ ...take, pose: position }))
}

/** For places that were typed wrongly: in all of a session's takes the loudspeakers in truth stood where they are now. */
export async function correctPlaces(store: RigStore, sessionId: string): Promise<void> {
  for (const { id } of takesWithOtherPlaces(store.rig, sessionId)) {
    await store.update('takes', id, (take) => ({
      ...take,
      loudspeakers: take.loudspeakers.map((used) => ({
        ...used,
        place: (store.rig.setup.loudspeakers.find((now) => now.id === used.id) ?? used).place,
      })),
    }))
  }
}

export function loadRecording(store: RigStore, takeId: string): Promise<Audio> {
  return loadAudio(store, 'takes', takeId, RECORDING_FILE, (audio) => audio)
}

/** Null for a take that came with no recording. */
export async function loadQuality(store: RigStore, takeId: string): Promise<Quality | null> {
  const path = store.pathOf('takes', store.get('takes', takeId).id, QUALITY_FILE)
  return existsSync(path) ? readJson(path, qualitySchema) : null
}
