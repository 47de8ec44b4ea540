import type { measureCalls } from '#shared/api/measure'
import { NOMINAL_POSE } from '#shared/geometry'
import { byId } from '#shared/rig/queries'
import { loudspeakersOf, sweepLevelDb } from '#shared/rig/setup'
import { listDevices } from '../../audio/devices'
import { monitorInputs } from '../../audio/streams'
import { connectionOf } from '../device'
import type { Handlers } from '../handlers'
import { acceptTake, loadQuality, loadRecording } from '../takes'
import { runJob } from '../workers/pool'
import { spectrogramJob } from './analysis.job'
import { roundTripOf } from './round-trip'
import { checkWiring } from './checks'
import { findLevel, keepTake, measureTake } from './measure'
import { analyseFiles, reanalysedTake, stimulusFile } from './recorded'

export const measureHandlers: Handlers<typeof measureCalls> = {
  'devices.list': () => listDevices(),

  async 'devices.meters'(_, { lab, signal, report }) {
    const { setup } = lab.store.rig
    const inputs = [
      setup.ears.left.input,
      setup.ears.right.input,
      ...(setup.loopbackInput ? [setup.loopbackInput] : []),
    ]
    const connection = await connectionOf(
      { ...setup, environment: 'free-field' },
      { system: setup.systems[0], pose: NOMINAL_POSE },
      signal,
    )
    await monitorInputs({
      connection,
      inputs,
      signal,
      onLevels: (peakDb, rmsDb) => report({ peakDb, rmsDb }),
    })
  },

  async 'devices.checkLevel'({ systemId }, { lab: { store }, signal, report }) {
    const system = byId(store.rig.setup.systems, systemId, 'system')
    return findLevel(
      store,
      system,
      await roundTripOf(store.rig, { system, pose: NOMINAL_POSE }, signal),
      report,
    )
  },

  async 'devices.checkWiring'({ systemId, loudspeakerId }, { lab, signal }) {
    const { rig } = lab.store
    const system = byId(rig.setup.systems, systemId, 'system')
    const loudspeakers = loudspeakersOf(rig.setup, system)
    return checkWiring(
      await roundTripOf(rig, { system, pose: NOMINAL_POSE }, signal),
      loudspeakers.indexOf(byId(loudspeakers, loudspeakerId, 'loudspeaker')),
      sweepLevelDb(rig.setup, system),
    )
  },

  'takes.measure': async (request, { lab, signal, report }) =>
    keepTake(lab, await measureTake(lab.store, request, { signal, report })),

  async 'takes.fromRecording'({ sessionId, positionId, systemId, ...request }, { lab, signal }) {
    const { takeAt } = await analyseFiles(request, { rig: lab.store.rig, systemId }, signal)
    return keepTake(lab, takeAt({ sessionId, positionId, systemId }))
  },

  'takes.reanalyse': async ({ id }, { lab, signal }) =>
    keepTake(lab, await reanalysedTake(lab.store, id, signal)),
  'takes.accept': ({ id }, { lab }) => acceptTake(lab.store, id),
  'takes.quality': ({ id }, { lab }) => loadQuality(lab.store, id),

  async 'takes.spectrogram'({ id, channel }, { lab, signal }) {
    const { sampleRateHz, channels } = await loadRecording(lab.store, id)
    return runJob(
      spectrogramJob,
      { samples: channels[Math.min(channel, channels.length - 1)], sampleRateHz },
      { signal },
    )
  },

  async 'takes.storeUnsaved'(_, { lab }) {
    const waiting = lab.unsavedTakes
    lab.unsavedTakes = []
    const failure = (await Promise.allSettled(waiting.map((take) => keepTake(lab, take)))).find(
      ({ status }) => status === 'rejected',
    )
    if (failure?.status === 'rejected') throw failure.reason
  },
  'takes.discardUnsaved': (_, { lab }) => void (lab.unsavedTakes = []),

  async 'stimulus.file'({ systemId, ...request }, { lab, signal }) {
    const { bytes } = await stimulusFile(request, { rig: lab.store.rig, systemId }, signal)
    return { name: `stimulus-${request.sampleRateHz}.wav`, bytes }
  },
}
