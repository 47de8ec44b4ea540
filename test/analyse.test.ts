import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadKemar } from '#main/kemar'
import { loadPlant } from '#main/lab/takes'
import { RigStore } from '#main/store/rig-store'
import { createRig } from '#main/lab/rig/create'
import { readWav, writeWav } from '#shared/formats/wav'
import { NOMINAL_POSE } from '#shared/geometry'
import { wiringFindings } from '#shared/measurement/checks/wiring'
import { pairPaths, pairPlant } from '#shared/signal/pair'
import { cropPaths, lengthOf } from '#shared/signal/paths'
import { simulatePlant } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { lacks, readPaths, run, scratchFolder, transaural, transauralJson } from '#test/cli'
import { asymmetricPaths, noise, mapPair } from '#test/signals'
import { atEars, mapChannels, plantError, recorded, slipped } from '#test/takes'

const PLANT = asymmetricPaths()

async function play() {
  const folder = scratchFolder()
  const [stimulus, recording, out] = ['stimulus', 'recording', 'plant'].map((name) =>
    join(folder, `${name}.wav`),
  )
  await transauralJson([
    'stimulus',
    '--rate',
    48000,
    '--sweep',
    0.5,
    '--averages',
    1,
    '--bits',
    16,
    '--out',
    stimulus,
  ])
  const sound = atEars(readWav(readFileSync(stimulus)), PLANT)
  const record = (audio) => writeFileSync(recording, writeWav(audio))
  return {
    folder,
    recording,
    out,
    sound,
    record,
    args: ['analyse', recording, '--stimulus', stimulus, '--out', out],
  }
}

test.skipIf(lacks('sox'))(
  'a recording that SoX has sped up, resampled and padded gives the plant',
  async () => {
    const { folder, recording, out, sound, args } = await play()
    writeFileSync(join(folder, 'ears.wav'), writeWav(sound))
    await run('sox', [
      join(folder, 'ears.wav'),
      '-b',
      24,
      recording,
      'speed',
      1.0004,
      'rate',
      '-v',
      44100,
      'pad',
      2.5,
    ])
    const { driftPpm, findings } = await transauralJson([...args, '--length', 0.25])
    expect(findings).toEqual([])
    expect(driftPpm).toBeCloseTo(1e6 * (1 / 1.0004 - 1), 1)
    expect(lengthOf(readPaths(out))).toBe(12000)
    expect(plantError(readPaths(out), PLANT).errorDb).toBeLessThan(-60)
  },
)

test('a failed take is reported, ends with 1 and writes no plant', async () => {
  const { out, sound, record, args } = await play()
  record(recorded(slipped(sound, 230000, -2)))
  const { code, stdout, stderr } = await transaural([...args, '--json'])
  expect(code).toBe(1)
  expect(JSON.parse(stdout)).toMatchObject({
    driftPpm: null,
    findings: [{ code: 'dropout', severity: 'error' }],
  })
  expect(stderr).toContain('no plant was written')
  expect(existsSync(out)).toBe(false)
})

test('the plant is never written over the recording', async () => {
  const { recording, sound, record, args } = await play()
  record(sound)
  const before = readFileSync(recording)
  const refused = await transaural([...args.slice(0, -1), recording])
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("one of the command's inputs") })
  expect(readFileSync(recording).equals(before)).toBe(true)
})

test('channels and a calibration are chosen by options, and the take can go into a rig', async () => {
  const { folder, out, sound, record, args } = await play()
  const [left, right] = mapChannels(sound, (each, ear) => each.map((value) => (ear ? 2 : 1) * value)).channels
  record({ ...sound, channels: [noise(left.length), right, left] })
  const [calibration, rig] = [join(folder, 'right.txt'), join(folder, 'rig')]
  writeFileSync(calibration, '20 6.0206\n1000 6.0206\n20000 6.0206\n')
  await (await createRig(rig, 'Car', 'simulated-car')).close()
  await transauralJson([...args, '--ears', '3,2', '--calibration-right', calibration, '--rig', rig])
  expect(plantError(readPaths(out), PLANT).errorDb).toBeLessThan(-60)
  const store = await RigStore.open(rig, 'read')
  expect(store.rig.takes).toMatchObject([
    { origin: 'recorded', status: 'accepted', calibrations: ['right.txt'] },
  ])
  expect(await loadPlant(store, store.rig.takes[0].id)).toEqual(readPaths(out))
})

test('wrong usage ends with 2, and a file that is no stimulus with 1', async () => {
  const { recording, out, sound, record } = await play()
  record(sound)
  expect((await transaural(['analyse', recording, '--sweep-file', recording, '--out', out])).code).toBe(2)
  expect((await transaural(['stimulus', '--averages', 0, '--out', out])).code).toBe(2)
  const refused = await transaural(['analyse', recording, '--stimulus', recording, '--out', out])
  expect(refused).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('recording.wav: This is not a stimulus'),
  })
})

test.each([
  ['stereo', 'free-field'],
  ['dipole', 'free-field'],
  ['dashboard', 'free-field'],
  ['dipole', 'car'],
  ['headrest', 'car'],
  ['ceiling', 'car'],
] as const)('wiring faults are told from right wiring on KEMAR: %s, %s', async (placement, environment) => {
  const scene = sceneOfPairs(environment, placement)
  const plant = cropPaths(simulatePlant(await loadKemar(), scene, NOMINAL_POSE, 44100), -200, 2000)
  const { LL, LR, RL, RR } = pairPaths(plant)
  const inverted = (names: RegExp) =>
    mapPair(plant, (path, name) => (names.test(name) ? path.map((x) => -x) : path))
  const wirings = [
    plant,
    pairPlant(plant.sampleRateHz, { LL: LR, LR: LL, RL: RR, RR: RL }),
    inverted(/.R/),
    inverted(/L./),
  ]
  expect(
    wirings.map((each) =>
      wiringFindings(each).map(({ code, message }) => /^One (\w+)/.exec(message)?.[1] ?? code),
    ),
  ).toEqual([[], ['swapped'], ['microphone'], ['loudspeaker']])
})
