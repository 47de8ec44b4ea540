import type { NamedBytes } from '#shared/formats/named-bytes'
import { readWav, writeWav } from '#shared/formats/wav'
import { type Quality, qualitySchema } from '#shared/measurement/checks/quality'
import { about, Refusal } from '#shared/refusal'
import type { Collection } from '#shared/rig'
import type { Take } from '#shared/rig/records'
import type { Audio } from '#shared/signal/audio'
import { type PathKind, type PathSet, pathsFromAudio, pathsToAudio, type Plant } from '#shared/signal/paths'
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
  const take: Take = {
    ...newRecord(),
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
  await store.add('takes', take, {
    ...analysisFiles(plant, quality ?? null),
    ...(recording && { [RECORDING_FILE]: writeWav(recording) }),
    ...Object.fromEntries(sources.map(({ name, bytes }, index) => [sourceFile(name, index), bytes])),
  })
  return take
}

/** The newest accepted take at a place is the one in use, so any later one there is rejected. */
export async function acceptTake(store: RigStore, id: string): Promise<void> {
  const take = store.get('takes', id)
  if (take.status === 'failed') throw new Refusal('A take that failed has no plant, and cannot be used.')
  await store.update('takes', id, (stored) => ({ ...stored, status: 'accepted' }))
  for (const other of store.rig.takes) {
    const rival =
      other.positionId === take.positionId &&
      other.systemId === take.systemId &&
      other.kind === take.kind &&
      other.designId === take.designId
    const displaced =
      other.status === 'pending' || (other.status === 'accepted' && other.createdAt > take.createdAt)
    if (rival && displaced)
      await store.update('takes', other.id, (stored) => ({ ...stored, status: 'rejected' }))
  }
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
  try {
    return convert(readWav(bytes))
  } catch (error) {
    throw about(`${store.pathOf(collection, id, file)} is damaged`, error)
  }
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

export function loadPlant(store: RigStore, takeId: string): Promise<Plant> {
  return loadPaths(store, 'takes', takeId, PLANT_FILE, 'plant')
}

export function loadRecording(store: RigStore, takeId: string): Promise<Audio> {
  return loadAudio(store, 'takes', takeId, RECORDING_FILE, (audio) => audio)
}

/** Null for a take that came with no recording. */
export async function loadQuality(store: RigStore, takeId: string): Promise<Quality | null> {
  const path = store.pathOf('takes', store.get('takes', takeId).id, QUALITY_FILE)
  return existsSync(path) ? readJson(path, qualitySchema) : null
}
