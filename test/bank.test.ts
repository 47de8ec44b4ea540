import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { readWav, writeWav } from '#shared/formats/wav'
import { readBank } from '#shared/bank/bank-file'
import { filtersAtPose } from '#shared/bank/mixer'
import { lacks, run, scratchFolder, transaural, transauralJson, writePaths } from '#test/cli'
import { evaluate } from '#test/evaluate'
import { pose, posedPlant, posedTakes } from '#test/posed-plants'
import { errorDb } from '#test/signals'

const PYTHON = '/usr/bin/python3'
const band = { lowHz: 300, highHz: 4000 }
const SMALL = ['--taps', 256, '--band', band.lowHz, band.highHz]

/** Takes of three loudspeakers at these poses, and the arguments that make a bank of them. */
function measured(poses = [{}, { yM: 0.04 }, { yM: -0.04 }].map(pose)) {
  const folder = scratchFolder()
  const plants = posedTakes(poses, { loudspeakers: 3 }).map((plant, index) =>
    writePaths(join(folder, `${index}.wav`), plant),
  )
  const [table, out] = ['poses.csv', 'seat.bank'].map((name) => join(folder, name))
  writeFileSync(
    table,
    ['x,y,z,yaw', ...poses.map(({ xM, yM, zM, yawDeg }) => [xM, yM, zM, yawDeg])].join('\n'),
  )
  return { folder, plants, table, out, args: ['bank', ...plants, '--poses', table, '--out', out, ...SMALL] }
}

describe('bank', () => {
  it('makes one file, through which render separates the true ears between the measured poses', async () => {
    const { folder, out, args } = measured()
    const result = await transauralJson([...args, '--score'])
    expect(result).toMatchObject({ loudspeakers: 3, taps: 256, ranges: ['sideways −40 to 40 mm'] })
    expect(result.scores.positions[0].leftOutDb).toBeGreaterThan(25)

    // A click on each input in turn draws out the filters that are really played.
    const [input, track, output] = ['in.wav', 'track.csv', 'out.wav'].map((name) => join(folder, name))
    const channels = [0, 1000].map((at) => new Float64Array(2000).fill(0.01, at, at + 1))
    writeFileSync(input, writeWav({ sampleRateHz: 16000, channels }))
    writeFileSync(track, 'time,x,y,z,yaw\n0,0,0.023,0,0\n')
    await transauralJson(['render', input, '--bank', out, '--track', track, '--out', output])
    const played = readWav(readFileSync(output)).channels
    const paths = [0, 1000].map((at) => played.map((samples) => samples.subarray(at, at + 1000)))
    const truth = posedPlant(pose({ yM: 0.023 }), { loudspeakers: 3 })
    expect(
      evaluate({ kind: 'filters', sampleRateHz: 16000, paths }, truth, band).effectiveDb,
    ).toBeGreaterThan(30)
  })

  it.skipIf(lacks(PYTHON))('writes a file that SciPy reads as the documentation says', async () => {
    const { out, args } = measured([{}, { yM: 0.02 }, { yawDeg: 10 }].map(pose))
    await transauralJson(args)
    const script = `
import json, sys, numpy as np
from scipy.io import loadmat
bank = loadmat(sys.argv[1], appendmat=False)
place = bank["axes"] @ (np.array([0, 0, 0, 10]) - bank["measured_poses"][0])
node = tuple(abs(bank[f"ticks{n + 1}"] - along).argmin() for n, along in enumerate(place))
index = int(bank["node_set"][node]) - 1
print(json.dumps([bank["fs"].item(), bank["poses"][index].round(9).tolist(), bank["filters"][:, 2, 1, index].tolist()]))`
    const [rate, found, taps] = JSON.parse((await run(PYTHON, ['-c', script, out])).stdout)
    expect([rate, found]).toEqual([16000, [0, 0, 0, 10]])
    expect(
      errorDb(taps, filtersAtPose(readBank(readFileSync(out)), pose({ yawDeg: 10 })).paths[1][2]),
    ).toBeLessThan(-120)
  })

  it('names mirrored poses, and scores the bank as badly as it plays', async () => {
    const { table, args } = measured()
    writeFileSync(table, 'x,y,z,yaw\n0,0,0,0\n0,-0.04,0,0\n0,0.04,0,0')
    const { stdout, stderr } = await transaural([...args, '--score', '--json'])
    expect(stderr).toMatch(/warning: .* y is mirrored/)
    const { positions, scores } = JSON.parse(stdout)
    expect(Math.max(positions[1].effectiveDb, scores.positions[2].designDataDb)).toBeLessThan(10)
  })

  it('refuses poses that do not fit the plants, and never writes over an input', async () => {
    const { args, table, plants, out } = measured([pose({}), pose({})])
    const outcomes = [
      await transaural(args),
      await transaural(['bank', plants[0], '--poses', table, '--out', out]),
      await transaural([...args, '--out', table]),
      await transaural([...args, '--set', 'trackerAccuracyMm=-1']),
    ]
    expect(outcomes.map(({ code }) => code)).toEqual([1, 1, 1, 2])
    const causes = [
      'have the same pose',
      'one row for each of the 1 plants; found 2',
      "one of the command's inputs",
      'Tracker accuracy',
    ]
    outcomes.forEach(({ stderr }, index) => expect(stderr).toContain(causes[index]))
  })
})
