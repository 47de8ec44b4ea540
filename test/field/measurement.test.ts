import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { analyse } from '#shared/measurement/analyse'
import { layoutOf, planStimulus, renderStimulus } from '#shared/measurement/stimulus'
import { pairPaths, PATH_NAMES } from '#shared/signal/pair'
import { peakIndex } from '#shared/signal/statistics'
import { DATA, readPaths, scratchFolder, transauralJson } from '#test/cli'
import { trueUsableDb } from '#test/real-life'
import { atEars, plantError, recorded, slipped, zeroed } from '#test/takes'

describe.skipIf(!DATA)('on public measurements', () => {
  test.each([
    ['room-bbc/plant.wav', 500],
    ['room-iosr/yaw+10.wav', -500],
    ['kemar-lateral/y+150mm.wav', 37],
  ])('%s comes back from one average at %d ppm, and lost frames are caught', (file, driftPpm) => {
    const truth = readPaths(join(DATA, file))
    const plan = planStimulus({ sampleRateHz: truth.sampleRateHz, levelDb: -12, averages: 1 })
    const stimulus = renderStimulus(plan)
    const sound = atEars(stimulus, truth)
    const of = (audio) =>
      analyse({ plan, recording: recorded(audio, { driftPpm, leadSeconds: 1.7, noiseDb: -85 }) })

    const clean = of(sound)
    expect(clean.findings).toEqual([])
    expect(clean.driftPpm).toBeCloseTo(driftPpm, 1)
    const { errorDb, skewSamples } = plantError(clean.plant, truth)
    expect(errorDb).toBeLessThan(-50)
    expect(Math.abs(skewSamples)).toBeLessThan(0.005)

    const right = layoutOf(plan).sweeps[1].startSample
    const unplayed = atEars(zeroed(stimulus, right + 1.6 * truth.sampleRateHz, 32), truth)
    expect(of(slipped(sound, right - 1000, -1))).toMatchObject({
      plant: null,
      findings: [{ code: 'dropout', severity: 'error' }],
    })
    // Frames that were only zeroed leave the timing alone, so the take is judged by what they cost.
    const { plant, usableSeparationDb, findings } = of(unplayed)
    expect(findings.at(-1).code).toBe('dropout')
    if (plant) expect(trueUsableDb(plant, truth)).toBeGreaterThan(Math.min(30, usableSeparationDb) - 6)
  })

  test('a real recording of another program’s sweep gives a plant, and says that drift is unknown', async () => {
    const [recording, sweep] = ['recording.wav', 'sweep.wav'].map((name) =>
      join(DATA, 'sweep-recording', name),
    )
    const out = join(scratchFolder(), 'plant.wav')
    const result = await transauralJson([
      'analyse',
      recording,
      '--sweep-file',
      sweep,
      '--spacing',
      7,
      '--out',
      out,
    ])
    expect(result.driftPpm).toBeNull()
    expect(result.findings.filter(({ severity }) => severity !== 'info')).toMatchObject([
      { code: 'drift-unknown' },
    ])
    // Each loudspeaker reaches its own ear first, by less than the way round a head.
    const paths = pairPaths(readPaths(out))
    const [LL, LR, RL, RR] = PATH_NAMES.map((name) => peakIndex(paths[name]))
    for (const lead of [LR - LL, RL - RR]) expect(Math.abs(lead - 18)).toBeLessThan(15)
  })
})
