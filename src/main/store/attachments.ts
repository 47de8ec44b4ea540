import { existsSync, readdirSync } from 'node:fs'
import { extname, join } from 'node:path'
import { type ReadAt, tagAt, viewOf } from '#shared/formats/bytes'
import { readWavLayout } from '#shared/formats/wav-layout'
import { messageOf, Refusal } from '#shared/refusal'
import { type Collection, COLLECTION_NAMES, COLLECTIONS, type RecordOf, type Rig } from '#shared/rig'
import { isBank, isLoop } from '#shared/rig/design-kinds'
import { PHOTO_TYPES } from '#shared/rig/records'
import { withOpenFile } from './files'

const PLANT_FILE = 'plant.wav'

/** The files that a record cannot do without. */
const NEEDED: { readonly [C in Collection]?: (record: RecordOf<C>) => (string | false)[] } = {
  takes: ({ status, stimulus }) => [status !== 'failed' && PLANT_FILE, stimulus !== null && 'recording.wav'],
  designs: (design) => [
    'filters.wav',
    ...(isBank(design) ? ['bank.mat', 'bank-report.json'] : []),
    ...(isLoop(design) ? ['controller.json', 'feedback.json'] : []),
  ],
  photos: ({ mediaType }) => [PHOTO_TYPES[mediaType]],
  pins: () => ['points.json'],
  hrirSets: () => ['set.sofa'],
  sounds: () => ['sound.wav'],
}
/** These are checked if they are there. Whatever else lies in a record's folder is the user's own. */
const OPTIONAL = /^(recording\.wav|quality\.json|\w+\.json\.spare)$/

const MAT = { headerBytes: 128, tagBytes: 8 }

/** Our own MAT files are uncompressed and little-endian, and each variable's tag gives its size. */
function endsWithVariable(sizeBytes: number, readAt: ReadAt): boolean {
  let at = MAT.headerBytes
  while (at + MAT.tagBytes <= sizeBytes) {
    const variableBytes = viewOf(readAt(at, MAT.tagBytes)).getUint32(4, true)
    if (variableBytes === 0) return false
    at += MAT.tagBytes + variableBytes
  }
  return at === sizeBytes && at > MAT.headerBytes
}

/** In our own JSON files, every closing brace but the last is indented. */
function endsWithBrace(sizeBytes: number, readAt: ReadAt): boolean {
  const end = readAt(Math.max(0, sizeBytes - 8), 8)
  return /[^ ]}\s*$/.test(tagAt(end, 0, end.length))
}

/** These read only headers and ends, since a large rig holds gigabytes. */
const IS_WHOLE: Partial<Record<string, (sizeBytes: number, readAt: ReadAt) => boolean>> = {
  '.wav': (sizeBytes, readAt) => readWavLayout(sizeBytes, readAt).frames > 0,
  '.mat': endsWithVariable,
  '.json': endsWithBrace,
  '.spare': endsWithBrace,
}

function problemOf(path: string): Promise<string | undefined> {
  return withOpenFile(path, (sizeBytes, readAt) => {
    const isWhole = IS_WHOLE[extname(path)]?.(sizeBytes, readAt) ?? sizeBytes > 0
    if (!isWhole) throw new Refusal('The file is cut short or damaged.')
  }).then(() => undefined, messageOf)
}

function filesOf<C extends Collection>(collection: C, record: RecordOf<C>, folder: string): Set<string> {
  const present = existsSync(folder) ? readdirSync(folder).filter((name) => OPTIONAL.test(name)) : []
  return new Set([...(NEEDED[collection]?.(record) ?? []), ...present].filter((name) => name !== false))
}

/** Adds the records' missing and damaged files to the rig's `damage`. A take is left out if its plant is one. */
export async function withAttachmentsChecked(rig: Rig): Promise<Rig> {
  const damage = [...rig.damage]
  const lost = new Set<object>()
  for (const collection of COLLECTION_NAMES) {
    for (const record of rig[collection]) {
      const folder = join(rig.folder, COLLECTIONS[collection].folder, record.id)
      for (const name of filesOf(collection, record, folder)) {
        const problem = await problemOf(join(folder, name))
        if (problem && name === PLANT_FILE) lost.add(record)
        if (problem) damage.push(name === PLANT_FILE ? `${problem} Its take is left out.` : problem)
      }
    }
  }
  return { ...rig, takes: rig.takes.filter((take) => !lost.has(take)), damage }
}
