import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { loadKemar } from '#main/kemar'
import { NOMINAL_POSE, pointAt } from '#shared/geometry'
import { simulatePlant } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { readPaths, scratchFolder, transaural, transauralJson } from '#test/cli'
import { plantError } from '#test/takes'

const QUICK = ['--sweep', 0.5, '--averages', 1, '--length', 0.15]

it('measures the simulated device, and says that it is simulated', async () => {
  const out = join(scratchFolder(), 'plant.wav')
  const scene = ['--environment', 'car', '--placement', 'dashboard', '--rate', 44100, '--level', -12]
  const env = { TRANSAURAL_SIMULATION_SPEED: '100' }
  const result = await transauralJson(['measure', '--api', 'simulated', ...scene, ...QUICK, '--out', out], {
    env,
  })
  expect(result.simulated).toBe(true)
  const truth = simulatePlant(await loadKemar(), sceneOfPairs('car', 'dashboard'), NOMINAL_POSE, 44100)
  expect(plantError(readPaths(out), truth).errorDb).toBeLessThan(-50)
})

it('measures three loudspeakers in one stream, in air of the temperature that is given', async () => {
  const out = join(scratchFolder(), 'plant.wav')
  const scene = ['--environment', 'free-field', '--speakers', '2,1,7', '--temperature', 35]
  // The third loudspeaker is in the head's deep shadow for one ear, so it needs a longer sweep to clear the noise.
  const sweeps = ['--sweep', 2, '--averages', 1, '--length', 0.15, '--level', -12]
  const env = { TRANSAURAL_SIMULATION_SPEED: '100' }
  const result = await transauralJson(['measure', '--api', 'simulated', ...scene, ...sweeps, '--out', out], {
    env,
  })
  expect(result).toMatchObject({ temperatureC: 35, findings: [] })
  const loudspeakers = [30, -30, 110].map((azimuthDeg) => ({ name: '', place: pointAt(azimuthDeg, 0, 1.4) }))
  const warm = { environment: 'free-field', loudspeakers, temperatureC: 35 } as const
  const truth = simulatePlant(await loadKemar(), warm, NOMINAL_POSE, 48000)
  expect(plantError(readPaths(out), truth).errorDb).toBeLessThan(-50)
})

it.each([
  [['--api', 'simulated', '--speakers', '1'], 2, /2 to 16 values/],
  [['--api', 'simulated', '--speakers', '1,2,3,2'], 1, /output 2 twice/],
  [['--api', 'oss'], 2, /jack, alsa, pulse, simulated/],
  [['--api', 'jack'], 2, /--device is needed/],
  [['--api', 'simulated', '--averages', 0], 2, /from 1 to 64/],
  [['--api', 'simulated', '--level', -3], 1, /above the ceiling of -12 dBFS/],
  [['--api', 'simulated', '--loopback', 2], 1, /input 2 twice/],
  [['--api', 'simulated', '--out', '.'], 1, /it is a folder/],
])('refuses %j', async (args, code, message) => {
  const out = join(scratchFolder(), 'plant.wav')
  const result = await transaural(['measure', '--environment', 'free-field', '--out', out, ...args])
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(message) })
  expect(existsSync(out)).toBe(false)
})
