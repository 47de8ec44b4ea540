import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { playAndRecord } from '#main/audio/streams'
import { connect } from '#main/lab/gateway'
import { Lab } from '#main/lab/lab'
import { loadPlant } from '#main/lab/takes'
import { convolveAudio } from '#shared/convolver/convolver'
import { writeWav } from '#shared/formats/wav'
import { outputsOf } from '#shared/rig/loudspeakers'
import { loudspeakersOf } from '#shared/rig/setup'
import { energyOf, peakOf } from '#shared/signal/audio'
import { gainToDb, powerToDb } from '#shared/signal/decibels'
import { readAnswersCsv } from '#shared/study/answers-csv'
import { scratchFolder } from '#test/cli'
import { seedRig } from '#test/rigs'
import { noise } from '#test/signals'

vi.mock('#main/audio/streams')

async function openStudy() {
  const home = scratchFolder()
  const lab = await Lab.start(home, (await seedRig(join(home, 'rig'))).rig.folder)
  onTestFinished(() => lab.close())
  const call = (name: string, input: object) =>
    new Promise<never>((resolve, reject) => {
      const connection = connect(lab, (reply) => {
        if (reply.type === 'result') resolve(reply.value as never)
        if (reply.type === 'failure') reject(new Error(reply.message))
      })
      connection.receive({ type: 'call', id: 1, name, input })
    })
  const id = await call('studies.create', {})
  return { store: lab.store, call, id, plan: () => lab.store.get('studies', id).plan }
}

test('a synthetic listener who goes by the louder ear gets every side right on both systems', async () => {
  const { store, call, id, plan } = await openStudy()
  expect(plan().systems.map(({ systemId }) => systemId)).toEqual(
    store.rig.setup.systems.slice(0, 2).map(({ id }) => id),
  )
  const settings = { ...plan().settings, repeats: 1, practiceTrials: 1, seed: 1 }
  await call('studies.update', { id, plan: { azimuthsDeg: [90, -90], settings } })
  const runId = await call('runs.start', { studyId: id, participant: '=synthetic' })

  const outputs = []
  const peaks = []
  for (let step = 0; step < 9; step++) {
    await call('runs.play', { id: runId, step })
    const [{ stimulus, routing }] = vi.mocked(playAndRecord).mock.lastCall
    const system = store.rig.setup.systems.findIndex(
      (each) => outputsOf(loudspeakersOf(store.rig.setup, each)).join() === routing.speakers.join(),
    )
    const { loudspeakerIds } = store.rig.setup.systems[system]
    const ears = await convolveAudio(
      stimulus,
      await loadPlant(store, plan().systems[system].takeId, loudspeakerIds),
    )
    const [leftDb, rightDb] = ears.channels.map(energyOf).map(powerToDb)
    await call('runs.answer', { id: runId, step, direction: leftDb > rightDb ? 0 : 1, replays: 0 })
    peaks.push(...stimulus.channels.map(peakOf))
    outputs.push(plan().systems[system].name)
  }

  expect(gainToDb(Math.max(...peaks))).toBeCloseTo(-30, 6)
  const answers = readAnswersCsv(readFileSync(store.pathOf('runs', runId, 'answers.csv'), 'utf8'))
  expect(answers.map(({ system }) => system)).toEqual(outputs.slice(1))
  expect(answers.map(({ answeredDeg }) => answeredDeg)).toEqual(answers.map(({ playedDeg }) => playedDeg))
  expect(await call('studies.answers', { id })).toMatchObject(
    answers.map((answer) => ({ ...answer, synthetic: true })),
  )
  await expect(call('runs.start', { studyId: id, participant: '=Synthetic' })).rejects.toThrow('has finished')
})

test('a study keeps its plan, its level and each answer once a run has started', async () => {
  const { store, call, id, plan } = await openStudy()
  const bytes = writeWav({ sampleRateHz: 16000, channels: [noise(4000)] })
  await call('studies.addRecording', { id, file: { name: 'speech.wav', bytes } })
  await expect(
    call('studies.addRecording', { id, file: { name: 'notes.txt', bytes: bytes.subarray(9) } }),
  ).rejects.toThrow('notes.txt: ')
  expect(plan().stimuli.map(({ name }) => name)).toEqual(['Pink noise', 'Warning chime', 'speech'])

  await call('studies.update', { id, plan: { azimuthsDeg: [0, 180] } })
  const start = () => call('runs.start', { studyId: id, participant: 'synthetic' })
  const runId = await start()
  const clicks = [0, 1].map((direction) => call('runs.answer', { id: runId, step: 0, direction, replays: 2 }))
  expect((await Promise.allSettled(clicks)).map(({ status }) => status)).toEqual(['fulfilled', 'rejected'])
  expect(store.get('runs', runId).answers).toMatchObject([{ answeredDeg: 0, replays: 2 }])
  expect(await start()).toBe(runId)
  await expect(call('runs.play', { id: runId, step: 5 })).rejects.toThrow('not the one that waits')

  await call('trash.record', { collection: 'runs', id: runId })
  await expect(call('studies.update', { id, plan: { azimuthsDeg: [0, 90] } })).rejects.toThrow(
    'plan is fixed',
  )
  await call('setup.update', { levels: { ...store.rig.setup.levels, levelDb: -50, ceilingDb: -40 } })
  await expect(start()).rejects.toThrow("above the rig's ceiling of -40 dBFS")
})
