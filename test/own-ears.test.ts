import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { loadDesign } from '#main/lab/designs'
import { measureOwnEars } from '#main/lab/ears/own-ears'
import { personInSeat, simulatedSitter } from '#main/lab/ears/sitter'
import { loadRecording } from '#main/lab/takes'
import { readWav, writeWav } from '#shared/formats/wav'
import { readLevel } from '#shared/measurement/level'
import { scratchFolder, transaural } from './support/cli'
import { startLab } from './support/lab'
import { opentrackPacket, startTracker } from './support/trackers'

test('with no tracker it makes fixed filters at a safe level, and --listener finds them by name', async () => {
  const { lab, call, place } = await startLab('simulated-room')
  const { store } = lab
  const calibratorReadings = [1, 2].map((input) => ({
    inputDevice: store.rig.setup.device.inputDevice,
    input,
    calibrationId: null,
    offsetDb: 125,
    readAt: new Date().toISOString(),
  }))
  await call('setup.update', { calibratorReadings })
  const measure = (listener: string) =>
    call('ears.measure', { listener, systemId: place.systemId, tracked: false })
  const { designId, proof } = await measure('A "quoted" name')
  expect(store.get('designs', designId)).toMatchObject({
    person: 'A "quoted" name',
    method: 'seated',
    settings: { listener: 'measured' },
  })
  expect(proof).toMatchObject({ asPredicted: true, evidence: 'left-out' })
  expect(store.rig.setup.systems[0].levelDb).toBeNull()
  const loudestDb = []
  for (const { id, poseSource } of store.rig.takes) {
    expect(poseSource).toBeUndefined()
    loudestDb.push(...readLevel(await loadRecording(store, id)).rmsDb.map((db) => db + 125))
  }
  expect(Math.max(...loudestDb)).toBeGreaterThan(72)
  expect(Math.max(...loudestDb)).toBeLessThanOrEqual(80)

  // A newer design for anyone is what the commands would take if no listener were named.
  const sources = [{ takeId: store.rig.takes[0].id, weight: 1 }]
  const recipe = { method: 'regularised', settings: {}, sources, targetId: null, referenceTakeId: null }
  await store.update('takes', sources[0].takeId, (take) => ({ ...take, person: null }))
  await call('designs.create', { name: 'Newer', recipe })
  const [click, out] = ['click.wav', 'out.wav'].map((name) => join(scratchFolder(), name))
  writeFileSync(click, writeWav({ sampleRateHz: 48000, channels: [Float64Array.of(1), Float64Array.of(0)] }))
  const render = (name: string) =>
    transaural(['render', click, '--rig', store.rig.folder, '--listener', name, '--gain', -20, '--out', out])
  expect(await render('A "quoted" name')).toMatchObject({ code: 0 })
  const [[expected]] = (await loadDesign(store, designId)).filters.paths
  const [rendered] = readWav(readFileSync(out)).channels
  expect(Math.max(...expected.map((tap, n) => Math.abs(tap - 10 * rendered[n])))).toBeLessThan(1e-4)
  expect((await render('Nobody')).stderr).toContain(
    'no listener named "Nobody". There are: "A \\"quoted\\" name".',
  )
})

test('a sitting that fails or is stopped keeps its takes, and goes on where it was', async () => {
  const { lab, call, place } = await startLab('simulated-room')
  const request = { listener: 'First', systemId: place.systemId, tracked: true, resume: true }
  const sitter = simulatedSitter(lab.store)
  const centre = sitter.read(0)
  const context = { lab, signal: lab.rigClosed, report: () => undefined }
  await expect(measureOwnEars(request, { ...sitter, read: () => centre }, context)).rejects.toThrow(
    'showed no lean',
  )
  expect(lab.store.rig.takes).toHaveLength(1)
  const resumed = call('ears.measure', request, ({ prompt }, cancel) => prompt === 'Lean forward' && cancel())
  await expect(resumed).rejects.toThrow('cancelled')

  const { takes, sessions } = lab.store.rig
  expect(takes).toMatchObject(Array(2).fill({ status: 'accepted', person: 'First', poseSource: 'tracker' }))
  const { positions, tracker } = sessions.at(-1)
  expect(positions.map(({ name }) => name)).toEqual(['Sit as you listen', 'Lean left'])
  // The tracker sent −15 cm for this lean, which aimed at 6 cm.
  expect(Math.abs(takes[1].pose.yM - 0.06)).toBeLessThan(0.02)
  expect(Math.abs(tracker.calibration.scale - 2.5)).toBeLessThan(0.2)
})

test('microphones in the wrong ears end the sitting at the first take', async () => {
  const { lab, call, place } = await startLab('simulated-room')
  const { left, right } = lab.store.rig.setup.ears
  await call('setup.update', { ears: { left: right, right: left } })
  const sitting = call('ears.measure', { listener: 'First', systemId: place.systemId, tracked: true })
  await expect(sitting).rejects.toThrow('each microphone is in its own ear')
  expect(lab.store.rig.takes).toMatchObject([{ status: 'rejected' }])
})

test('a person is seen through the tracker that is listened to, and nothing sounds without one', async () => {
  const { lab, call, place } = await startLab('simulated-room')
  const request = { listener: 'First', systemId: place.systemId, tracked: true, resume: false }
  const report = vi.fn()
  const person = personInSeat(lab.store)
  await expect(measureOwnEars(request, person, { lab, signal: lab.rigClosed, report })).rejects.toThrow(
    'shows no head',
  )
  expect(report).not.toHaveBeenCalled()

  const tracker = await startTracker()
  onTestFinished(tracker.stop)
  void call('tracker.listen', { input: { port: tracker.port } }).catch(() => undefined)
  tracker.repeat(() => opentrackPacket([15, 0, 70, -4, 0, 0]))
  await vi.waitFor(() => expect(person.read(0)).toMatchObject({ x: 0.15, z: 0.7, yaw: -4 }), 20_000)
})
