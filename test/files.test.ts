import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { rename } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it, onTestFinished, vi } from 'vitest'
import { writeAtomically } from '#main/store/files'

vi.mock('node:fs/promises', { spy: true })

function folderWhoseRenamesFail(...codes: string[]) {
  for (const code of codes) vi.mocked(rename).mockRejectedValueOnce(Object.assign(new Error(code), { code }))
  const folder = mkdtempSync(join(tmpdir(), 'transaural-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return folder
}

it('waits for a virus scanner to let go of a new file', async () => {
  const path = join(folderWhoseRenamesFail('EPERM', 'EBUSY', 'EACCES'), 'rig.json')
  await writeAtomically(path, 'whole')
  expect(readFileSync(path, 'utf8')).toBe('whole')
})

it('does not wait for a full disk, and leaves nothing behind', async () => {
  const folder = folderWhoseRenamesFail('ENOSPC')
  await expect(writeAtomically(join(folder, 'rig.json'), 'whole')).rejects.toThrow(/disk is full/)
  expect(readdirSync(folder)).toEqual([])
})
