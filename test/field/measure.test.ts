import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { DATA, readPaths, scratchFolder, transauralJson } from '#test/cli'
import { plantError } from '#test/takes'
import { skipVirtualRoom, startVirtualRoom } from '#test/virtual-room'

it.skipIf(!DATA || skipVirtualRoom)(
  'measures all eight paths of the BBC room through RtAudio, with one common delay',
  async () => {
    const plant = readPaths(join(DATA, 'room-bbc', 'plant-four.wav'))
    const { env, stop } = await startVirtualRoom(plant)
    onTestFinished(stop)
    const out = join(scratchFolder(), 'plant.wav')
    const device = ['--api', 'jack', '--device', 'room', '--speakers', '1,2,3,4']
    const { findings } = await transauralJson(['measure', ...device, '--averages', 3, '--out', out], { env })
    const measured = readPaths(out)
    expect(findings.filter(({ severity }) => severity !== 'info')).toEqual([])
    expect(measured.paths).toHaveLength(4)
    expect(plantError(measured, plant).errorDb).toBeLessThan(-50)
  },
)
