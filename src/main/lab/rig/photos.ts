import type { NamedBytes } from '#shared/formats/named-bytes'
import { Refusal } from '#shared/refusal'
import { MAX_NAME_LENGTH } from '#shared/rig/common'
import { type Photo, PHOTO_TYPES } from '#shared/rig/records'
import { newRecord } from '../../store/ids'
import type { RigStore } from '../../store/rig-store'

/** The window scales pictures down to well under this. */
const MAX_PHOTO_BYTES = 20_000_000

const SIGNATURES: Readonly<Record<Photo['mediaType'], readonly number[]>> = {
  'image/jpeg': [0xff, 0xd8, 0xff],
  'image/png': [0x89, 0x50, 0x4e, 0x47],
}

/** The type is read from the file's first bytes, since a name can say anything. */
export async function addPhoto(
  store: RigStore,
  owner: Pick<Photo, 'sessionId' | 'takeId'>,
  { name, bytes }: NamedBytes,
): Promise<string> {
  const types = Object.keys(SIGNATURES) as Photo['mediaType'][]
  const mediaType = types.find((type) => SIGNATURES[type].every((byte, index) => bytes[index] === byte))
  if (!mediaType) throw new Refusal(`${name} is neither a JPEG nor a PNG picture. Save it as one of them.`)
  if (bytes.length > MAX_PHOTO_BYTES)
    throw new Refusal(`${name} is larger than ${MAX_PHOTO_BYTES / 1e6} MB. Save a smaller copy.`)
  const { id: sessionId } = store.get('sessions', owner.sessionId)
  const takeId = owner.takeId && store.get('takes', owner.takeId).id
  const stem = name.replace(/\.[^.]*$/, '').trim()
  const caption = stem.slice(0, MAX_NAME_LENGTH) || 'Photo'
  const photo = { ...newRecord(), name: caption, sessionId, takeId, mediaType }
  await store.add('photos', photo, { [PHOTO_TYPES[mediaType]]: bytes })
  return photo.id
}

export function loadPhoto(store: RigStore, id: string): Promise<Uint8Array> {
  return store.readFile('photos', id, PHOTO_TYPES[store.get('photos', id).mediaType])
}
