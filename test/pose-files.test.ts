import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { readPoses } from '#main/cli/pose-files'
import { exportSession } from '#shared/export/export-session'
import { scratchFolder } from '#test/cli'
import { asymmetricPaths } from '#test/signals'

function tableOf(content: string | Uint8Array) {
  const path = join(scratchFolder(), 'poses.csv')
  writeFileSync(path, content)
  return path
}

const sideways = async (table: string, plants: string[]) =>
  (await readPoses(table, plants)).map(({ yM }) => yM)

test('the exported table of positions gives each plant its pose, in any order and for any few', async () => {
  const positions = ['Seat #1', 'Left, 3 cm; "turned" 10deg', '-2 cm // 1 2 3 4'].map((name, n) => ({
    name,
    pose: { xM: 0.01 + n / 100, yM: -0.02 - n / 10, zM: 0.003 * n, yawDeg: 5 - 7 * n },
    set: asymmetricPaths(),
  }))
  const session = { name: 'Car', createdAt: '2026-01-31T09:30:00Z', simulated: false, places: [], positions }
  const { files } = await exportSession(session, 'wav')
  const plants = [2, 1].map((n) => join('elsewhere', files[n].name))
  expect(await readPoses(tableOf(files[3].bytes), plants)).toEqual([positions[2].pose, positions[1].pose])
})

test('a file is found by its path, its name or its stem', async () => {
  const table = tableOf('file,x,y,z,yaw\na\\plant.wav,0,1,0,0\nb/plant.wav,0,2,0,0\nLeft,0,3,0,0')
  expect(await sideways(table, ['left.wav', join(table, '../b/plant.wav'), 'a/plant.wav'])).toEqual([3, 2, 1])
  await expect(sideways(table, ['left.wav', 'right.wav'])).rejects.toThrow(
    /poses.csv: Expected one row whose file is right.wav; found 0/,
  )
  await expect(sideways(table, ['c/plant.wav'])).rejects.toThrow('found 2')
})

test('rows that name no plant are taken in order, if their number fits', async () => {
  const said = vi.spyOn(console, 'error').mockReturnValue()
  const table = tableOf('file,x,y,z,yaw\nold-1.wav,0,1,0,0\nold-2.wav,0,2,0,0')
  expect(await sideways(table, ['b.wav', 'a.wav'])).toEqual([1, 2])
  expect(said).toHaveBeenCalledWith(expect.stringContaining('taken in order'))
  await expect(sideways(table, ['a.wav'])).rejects.toThrow('each of the 1 plants; found 2')
})
