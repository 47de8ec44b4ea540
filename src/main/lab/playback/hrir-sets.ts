import type { Responses } from '#shared/convolver/packed-spectra'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { about, messageOf } from '#shared/refusal'
import { unusedName } from '#shared/rig/common'
import type { HrirSet } from '#shared/signal/hrir-set'
import { newRecord } from '../../store/ids'
import type { RigStore } from '../../store/rig-store'
import { runOnFiles } from '../import/time-limit'
import { runJob } from '../workers/pool'
import { prepareRing, readHorizon } from './playback.job'

const SOFA_FILE = 'set.sofa'

/** The file is kept as it came, once it has proved playable. */
export async function addHrirSet(
  store: RigStore,
  { name, bytes }: NamedBytes,
  signal: AbortSignal,
): Promise<string> {
  await runOnFiles([{ name, bytes }], readHorizon, { bytes }, { signal }).catch((error: unknown) =>
    Promise.reject(messageOf(error).startsWith(name) ? error : about(name, error)),
  )
  const record = {
    ...newRecord(),
    name: unusedName(name.replace(/\.sofa$/i, '').trim() || 'Head', store.rig.hrirSets),
  }
  await store.add('hrirSets', record, { [SOFA_FILE]: bytes })
  return record.id
}

/** An id of null is KEMAR. */
export async function loadHorizon(
  store: RigStore,
  id: string | null,
  sampleRateHz: number,
  signal: AbortSignal,
): Promise<HrirSet> {
  const bytes = id === null ? null : await store.readFile('hrirSets', id, SOFA_FILE)
  return runJob(readHorizon, { bytes, sampleRateHz }, { signal })
}

/** It takes seconds to make, and the same one is wanted after each Stop. */
let latestRing: { readonly key: string; readonly ring: Responses[] } | undefined

/** The responses that keep a placed source still while the head turns. */
export async function loadRing(
  store: RigStore,
  id: string | null,
  sampleRateHz: number,
  signal: AbortSignal,
): Promise<Responses[]> {
  const key = JSON.stringify([store.rig.folder, id, sampleRateHz])
  if (latestRing?.key === key) return latestRing.ring
  const ring = await runJob(prepareRing, await loadHorizon(store, id, sampleRateHz, signal), { signal })
  latestRing = { key, ring }
  return ring
}
