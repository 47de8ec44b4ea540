import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { loadKemar } from '#main/kemar'
import { newRecord } from '#main/store/ids'
import { readWav } from '#shared/formats/wav'
import { NOMINAL_POSE } from '#shared/geometry'
import { measuredPositions } from '#shared/rig/queries'
import { peakOf } from '#shared/signal/audio'
import { gainToDb } from '#shared/signal/decibels'
import { fft } from '#shared/signal/fft'
import { pairPaths } from '#shared/signal/pair'
import { selectLoudspeakers } from '#shared/signal/paths'
import { levelsDb } from '#shared/signal/spectrum'
import { simulateReference } from '#shared/simulation/plant'
import { transaural, transauralJson } from '#test/cli'
import { startLab } from '#test/lab'

const sweeps = { kind: 'plant', designId: null }
const levelNear1kHz = (samples) => levelsDb(fft(samples, 4096))[85]

test('the first take ramps up from a whisper and never passes the ceiling', async () => {
  const { lab, call, place } = await startLab()
  await call('setup.update', { levels: { ceilingDb: -27, countdownSeconds: 0 } })
  const messages = new Set()
  await call('takes.measure', { ...place, ...sweeps }, ({ message }) => messages.add(message))
  const tried = [...messages].flatMap((message) => /level of (-\d+)/.exec(message)?.[1] ?? []).map(Number)
  expect([...messages][1]).toMatch(/noise floor/)
  expect(tried).toEqual([-50, -40, -30, -27])
  expect(lab.store.rig.setup.systems.map(({ levelDb }) => levelDb)).toEqual([-27, null, null])

  // Not waited for: the take must see it all the same.
  void call('setup.update', { levels: { ceilingDb: -40, countdownSeconds: 0 }, loopbackInput: 3 })
  const id = await call('takes.measure', { ...place, ...sweeps })
  expect(lab.store.get('takes', id)).toMatchObject({
    origin: 'simulated',
    status: 'pending',
    stimulus: { levelDb: -40 },
  })
  const [, , loopback] = readWav(readFileSync(lab.store.pathOf('takes', id, 'recording.wav'))).channels
  expect(gainToDb(peakOf(loopback))).toBeCloseTo(-40, 0)
})

test('a retake keeps the old take, which can be taken back', async () => {
  const { lab, call, place } = await startLab()
  const inUse = () =>
    measuredPositions(lab.store.rig, lab.store.rig.sessions[0], place.systemId).map(({ take }) => take.id)
  const first = await call('takes.measure', { ...place, ...sweeps })
  expect(inUse()).toEqual([])
  await call('takes.accept', { id: first })
  const second = await call('takes.measure', { ...place, ...sweeps })
  expect(inUse()).toEqual([first])
  await call('takes.accept', { id: second })
  expect(inUse()).toEqual([second])
  await call('takes.accept', { id: first })
  expect(inUse()).toEqual([first])
})

test('a recording is analysed again with each ear’s calibration, and stays as it was', async () => {
  const { lab, call, place } = await startLab()
  const first = await call('takes.measure', { ...place, ...sweeps })
  const curve = {
    ...newRecord(),
    name: 'Hot microphone',
    points: [
      [20, 6],
      [20000, 6],
    ],
  }
  await lab.store.add('curves', curve)
  const { ears } = lab.store.rig.setup
  await call('setup.update', { ears: { ...ears, right: { ...ears.right, calibrationId: curve.id } } })
  const second = await call('takes.reanalyse', { id: first })

  const [before, after] = await Promise.all([first, second].map((id) => call('takes.plant', { id })))
  const change = (path) => levelNear1kHz(pairPaths(after)[path]) - levelNear1kHz(pairPaths(before)[path])
  expect(['LL', 'LR', 'RL', 'RR'].map(change)).toEqual([0, -6, 0, -6].map((db) => expect.closeTo(db, 1)))
  expect(lab.store.get('takes', second)).toMatchObject({
    origin: 'simulated',
    calibrations: ['Hot microphone'],
  })
  const [a, b] = [first, second].map((id) => readFileSync(lab.store.pathOf('takes', id, 'recording.wav')))
  expect(a.equals(b)).toBe(true)
})

test('the reference take measures the loudspeakers with the head away', async () => {
  const { lab, call, place } = await startLab()
  const id = await call('takes.measure', { ...place, kind: 'reference', designId: null })
  const measured = await call('takes.plant', { id })
  const scene = { environment: 'car', loudspeakers: lab.store.rig.setup.loudspeakers }
  const truth = selectLoudspeakers(simulateReference(await loadKemar(), scene, NOMINAL_POSE, 48000), [0, 1])
  for (const path of ['LL', 'RR'])
    expect(levelNear1kHz(pairPaths(measured)[path])).toBeCloseTo(levelNear1kHz(pairPaths(truth)[path]), 1)
})

test('one input on both ears never becomes a plant', async () => {
  const { lab, call, place } = await startLab()
  const microphone = { input: 1, calibrationId: null }
  await call('setup.update', { ears: { left: microphone, right: microphone } })
  await expect(
    call('takes.measure', { ...place, ...sweeps }).then((id) => call('takes.accept', { id })),
  ).rejects.toThrow(/twice|both|failed/)
  expect(lab.store.rig.takes.filter(({ status }) => status !== 'failed')).toEqual([])
})

test('the wiring check hears each loudspeaker on its side, and notices swapped ears', async () => {
  const { lab, call } = await startLab()
  const { systems, ears } = lab.store.rig.setup
  const headrest = { systemId: systems[1].id, loudspeakerId: systems[1].loudspeakerIds[0] }
  expect(await call('devices.checkWiring', headrest)).toMatchObject({
    severity: 'info',
    message: expect.stringMatching(/“Back left” on output 3.*louder at the left/),
  })
  await call('setup.update', { ears: { left: ears.right, right: ears.left } })
  expect(await call('devices.checkWiring', headrest)).toMatchObject({ code: 'swapped', severity: 'warning' })
})

test.each([
  ['cancelling', (cancel) => cancel()],
  ['closing the rig', (_, call) => call('rigs.close')],
])('%s ends a take, and stores nothing', async (_, interrupt) => {
  const { lab, call, place } = await startLab()
  const { store } = lab
  await call('setup.update', { levels: { ceilingDb: -12, countdownSeconds: 60 } })
  const take = call(
    'takes.measure',
    { ...place, ...sweeps },
    ({ secondsLeft }, cancel) => secondsLeft && interrupt(cancel, call),
  )
  await expect(take).rejects.toThrow('cancelled')
  expect(store.rig.takes).toEqual([])
})

test('another output device forgets the levels that were found for the last one', async () => {
  const { lab, call, place } = await startLab()
  await call('systems.update', { id: place.systemId, levelDb: -13 })
  await call('setup.update', { device: { ...lab.store.rig.setup.device, sampleRateHz: 96000 } })
  expect(lab.store.rig.setup.systems[0].levelDb).toBe(-13)
  await call('setup.update', {
    device: { api: 'jack', inputDevice: 'a', outputDevice: 'a', sampleRateHz: 48000 },
  })
  expect(lab.store.rig.setup.systems[0].levelDb).toBeNull()
})

test('the command line measures into a rig, with the rig’s settings', async () => {
  const { lab, call } = await startLab()
  const { folder } = lab.store.rig
  await call('rigs.close')
  const args = ['measure', '--rig', folder, '--system', 'Back', '--position', '3 cm left']
  expect(await transauralJson(args)).toMatchObject({ simulated: true, findings: [] })
  expect(await transaural([...args, '--averages', 9])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--rig'),
  })
  await call('rigs.open', { folder })
  const { takes, sessions, setup } = lab.store.rig
  expect(takes).toMatchObject([
    {
      status: 'accepted',
      systemId: setup.systems[1].id,
      positionId: sessions[0].positions[1].id,
      stimulus: { averages: 1 },
      wiring: { outputs: [3, 4] },
    },
  ])
})
