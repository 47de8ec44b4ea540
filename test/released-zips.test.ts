import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { unzipSync } from 'fflate'
import { expect, test } from 'vitest'
import { startLab } from '#test/lab'

test.each([
  ['rig-v1.zip', { takes: 4, designs: 2, curves: 1, hrirSets: 1, studies: 1, runs: 1, sounds: 1 }],
  ['rig-v2.zip', { takes: 3, designs: 2, photos: 1, pins: 1 }],
])('%s, as its release wrote it, opens whole', async (name, counts) => {
  const bytes = new Uint8Array(readFileSync(join(import.meta.dirname, 'fixtures', name)))
  const { lab, call } = await startLab()
  await call('archive.import', { name, bytes })

  const { rig } = lab.store
  const lengths = Object.entries(counts).map(([collection, length]) => [collection, { length }])
  expect(rig).toMatchObject({ ...Object.fromEntries(lengths), damage: [] })
  for (const [path, content] of Object.entries(unzipSync(bytes)))
    expect(readFileSync(join(rig.folder, path.replace(/^[^/]+/, ''))).equals(content), path).toBe(true)
})
