import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { expect, test } from 'vitest'
import { loadKemar } from '#main/kemar'
import { loadPlant, loadQuality, loadRecording } from '#main/lab/takes'
import { newRecord } from '#main/store/ids'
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
import { startLab } from '#test/lab'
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

test('one file for each ear is one recording, and the verdict is printed', async () => {
  const { folder, out, sound, args } = await play()
  const tracks = sound.channels.map((samples, ear) => {
    const path = join(folder, `track${ear + 1}.wav`)
    writeFileSync(path, writeWav({ ...sound, channels: [samples.subarray(0, samples.length - 7 * ear)] }))
    return path
  })
  const { stdout } = await transaural(['analyse', ...tracks, ...args.slice(2)])
  expect(stdout).toMatch(/unequal-files.* by 7 samples[^]*good for 60 dB/)
  expect(plantError(readPaths(out), PLANT).errorDb).toBeLessThan(-60)
})

test('the window and the command line store the same take, with the rig’s calibration and length', async () => {
  const { lab, call, place } = await startLab()
  const { rig } = lab.store
  const curve = { ...newRecord(), name: 'Right ear', points: [[1000, 6.0206]] as [number, number][] }
  await lab.store.add('curves', curve, {})
  const ears = { ...rig.setup.ears, right: { ...rig.setup.ears.right, calibrationId: curve.id } }
  await call('setup.update', { ears })
  const played = await call('stimulus.file', {
    systemId: place.systemId,
    sampleRateHz: 16000,
    encoding: 'pcm16',
  })
  const truth = asymmetricPaths({ sampleRateHz: 16000 })
  const heard = mapChannels(atEars(readWav(played.bytes), truth), (each, ear) =>
    each.map((x) => (1 + ear) * x),
  )
  const recording = { name: 'take.wav', bytes: writeWav(recorded(heard, { driftPpm: 40 })) }

  const cwd = scratchFolder()
  cpSync(rig.folder, join(cwd, 'rig'), { recursive: true, filter: (path) => !/lock/.test(basename(path)) })
  for (const { name, bytes } of [played, recording]) writeFileSync(join(cwd, name), bytes)
  await transauralJson([
    'analyse',
    join(cwd, 'take.wav'),
    '--stimulus',
    join(cwd, played.name),
    '--rig',
    join(cwd, 'rig'),
  ])
  const id = await call('takes.fromRecording', {
    ...place,
    recordings: [recording],
    played,
    channels: [1, 2],
    spacingSeconds: null,
  })
  await call('takes.accept', { id })

  const [inWindow, byCommand] = await Promise.all(
    [lab.store, await RigStore.open(join(cwd, 'rig'), 'read')].map(async (store) => {
      const take = store.rig.takes.at(-1)
      const [plant, quality, kept] = await Promise.all(
        [loadPlant, loadQuality, loadRecording].map((load) => load(store, take.id)),
      )
      return {
        take: { ...take, id: '', createdAt: '' },
        plant,
        quality,
        recording: Buffer.from(writeWav(kept)).toString('base64'),
      }
    }),
  )
  expect(byCommand).toEqual(inWindow)
  expect(byCommand.take).toMatchObject({
    calibrations: ['Right ear'],
    usableSeparationDb: expect.any(Number),
  })
  expect(lengthOf(byCommand.plant)).toBe(0.1 * 16000)
  expect(plantError(byCommand.plant, truth).errorDb).toBeLessThan(-50)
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
