import type { measureCalls } from '#shared/api/measure'
import { NOMINAL_POSE } from '#shared/geometry'
import { byId } from '#shared/rig/queries'
import { isSimulated, loudspeakersOf, sweepLevelDb } from '#shared/rig/setup'
import { listDevices } from '../../audio/devices'
import { monitorInputs } from '../../audio/streams'
import { connectionOf } from '../device'
import { deviceToTest, diagnose } from '../doctor/diagnose'
import { measureOwnEars } from '../ears/own-ears'
import { personInSeat, simulatedSitter } from '../ears/sitter'
import type { Handlers } from '../handlers'
import { watchEars } from '../live/watch'
import { acceptTake, loadQuality, loadRecording, placedTake } from '../takes'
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
    const { ears, loopbackInput, systems } = setup
    const inputs = [ears.left.input, ears.right.input, ...(loopbackInput ? [loopbackInput] : [])]
    const placement = { system: systems[0], pose: NOMINAL_POSE }
    const connection = await connectionOf({ ...setup, environment: 'free-field' }, placement, signal)
    const onLevels = (peakDb: readonly number[], rmsDb: readonly number[]): void => report({ peakDb, rmsDb })
    await monitorInputs({ connection, inputs, signal, onLevels })
  },

  async 'devices.checkLevel'({ systemId }, { lab: { store }, signal, report }) {
    const system = byId(store.rig.setup.systems, systemId, 'system')
    const trip = await roundTripOf(store.rig, { system, pose: NOMINAL_POSE }, signal)
    return findLevel(store, system, trip, report)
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

  'devices.diagnose': (_, context) => diagnose(deviceToTest(context.lab.store.rig.setup), context),
  'live.watch': ({ systemId, seating }, context) => watchEars(context.lab.store, systemId, seating, context),

  'ears.measure'(request, context) {
    const { store } = context.lab
    const sitter = isSimulated(store.rig.setup) ? simulatedSitter(store) : personInSeat(store)
    return measureOwnEars(request, sitter, context)
  },

  'takes.measure': async (request, { lab, signal, report }) =>
    keepTake(lab, await measureTake(lab.store, request, { signal, report })),

  async 'takes.fromRecording'({ sessionId, positionId, systemId, ...request }, { lab, signal }) {
    const { rig } = lab.store
    const take = await analyseFiles(
      request,
      { rig, system: byId(rig.setup.systems, systemId, 'system') },
      signal,
    )
    return keepTake(lab, placedTake(take, { sessionId, positionId, systemId }))
  },

  'takes.reanalyse': async ({ id }, { lab, signal }) =>
    keepTake(lab, await reanalysedTake(lab.store, id, signal)),
  'takes.accept': ({ id }, { lab }) => acceptTake(lab.store, id),
  'takes.quality': ({ id }, { lab }) => loadQuality(lab.store, id),

  async 'takes.spectrogram'({ id, channel }, { lab, signal }) {
    const { sampleRateHz, channels } = await loadRecording(lab.store, id)
    const samples = channels[Math.min(channel, channels.length - 1)]
    return runJob(spectrogramJob, [samples, sampleRateHz], { signal })
  },

  async 'takes.storeUnsaved'(_, { lab }) {
    const waiting = lab.unsavedTakes
    lab.unsavedTakes = []
    const results = await Promise.allSettled(waiting.map((take) => keepTake(lab, take)))
    for (const result of results) if (result.status === 'rejected') throw result.reason
  },
  'takes.discardUnsaved': (_, { lab }) => void (lab.unsavedTakes = []),

  'stimulus.file': (request, { lab, signal }) => stimulusFile(lab.store.rig, request, signal),
}
