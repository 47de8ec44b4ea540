import { readWav } from '#shared/formats/wav'
import { NOMINAL_POSE } from '#shared/geometry'
import { routed, routingOf } from '#shared/playback/routing'
import type { Progress } from '#shared/progress'
import { concerning, Refusal } from '#shared/refusal'
import { outputsOf } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import { loudspeakersOf, type System } from '#shared/rig/setup'
import type { Condition, Plan, StudyStimulus } from '#shared/rig/study'
import type { Audio } from '#shared/signal/audio'
import { dbToGain } from '#shared/signal/decibels'
import { type Materials, renderTrial, type TrialSounds } from '#shared/study/sounds'
import type { Trial } from '#shared/study/trials'
import { playAndRecord } from '../../audio/streams'
import type { RigStore } from '../../store/rig-store'
import { loadDesign } from '../designs'
import { connectionOf, deviceOf } from '../device'
import type { Context } from '../handlers'
import { loadBypass } from '../playback/choices'
import { loadHorizon } from '../playback/hrir-sets'
import { loadPlant } from '../takes'
import { runJob } from '../workers/pool'
import { prepareSoundsJob } from './prepare.job'

export const SOUND_FILE = 'sound.wav'

/** Designs, plants and recordings never change, so a plan and a rate decide the sounds. */
let prepared: { readonly key: string; readonly sounds: TrialSounds } | undefined

function speakersOf(store: RigStore, { systemId }: Condition): System {
  return byId(store.rig.setup.systems, systemId, 'loudspeaker system')
}

async function systemOf(store: RigStore, condition: Condition): Promise<Materials['systems'][number]> {
  const { name, designId, takeId } = condition
  return concerning(name, async () => {
    const system = speakersOf(store, condition)
    const { loudspeakerIds } = system
    const plant = await loadPlant(store, takeId, loudspeakerIds)
    if (!designId)
      return { filters: await loadBypass(store, system, deviceOf(store.rig.setup).sampleRateHz), plant }
    const routing = routingOf(store.get('designs', designId).loudspeakers, loudspeakerIds)
    return { filters: routed((await loadDesign(store, designId)).filters, routing), plant }
  })
}

async function recordingOf(store: RigStore, stimulus: StudyStimulus): Promise<Audio | null> {
  if (stimulus.kind !== 'recording') return null
  return concerning(stimulus.name, async () =>
    readWav(await store.readFile('sounds', stimulus.soundId, SOUND_FILE)),
  )
}

/** Refuses a plan that could not be played to its end. */
export async function soundsOf(plan: Plan, { lab, signal, report }: Context<Progress>): Promise<TrialSounds> {
  const { store } = lab
  const { setup, folder } = store.rig
  const { sampleRateHz } = deviceOf(setup)
  if (plan.systems.length === 0 || plan.stimuli.length === 0)
    throw new Refusal('A study needs at least one system and one stimulus.')
  if (plan.settings.levelDb > setup.levels.ceilingDb) {
    // Turning it down unasked would give this participant another study than the rest.
    throw new Refusal(
      `The study's level of ${plan.settings.levelDb} dBFS is above the rig's ceiling of ${setup.levels.ceilingDb} dBFS. Lower the level or raise the ceiling.`,
    )
  }
  // Prepared at full scale, so that trying another level costs nothing.
  const loudest = { ...plan, settings: { ...plan.settings, levelDb: 0 } }
  const key = JSON.stringify([
    folder,
    loudest,
    sampleRateHz,
    setup.systems.map(({ id, loudspeakerIds }) => [id, loudspeakerIds]),
    setup.loudspeakers.map(({ role, band }) => [role, band]),
  ])
  if (prepared?.key !== key) {
    const materials = {
      plan: loudest,
      sampleRateHz,
      head: await loadHorizon(store, plan.hrirSetId, sampleRateHz, signal),
      systems: await Promise.all(plan.systems.map((condition) => systemOf(store, condition))),
      recordings: await Promise.all(plan.stimuli.map((stimulus) => recordingOf(store, stimulus))),
    }
    prepared = { key, sounds: await runJob(prepareSoundsJob, materials, { signal, report }) }
  }
  const level = dbToGain(plan.settings.levelDb)
  return { ...prepared.sounds, gains: prepared.sounds.gains.map((row) => row.map((gain) => gain * level)) }
}

/** Resolves when the sound is over. It reports nothing about the trial, and records nothing. */
export async function playTrial(plan: Plan, trial: Trial, context: Context<Progress>): Promise<void> {
  const { lab, signal } = context
  const { store } = lab
  const stimulus = await renderTrial(await soundsOf(plan, context), trial)
  const { setup } = store.rig
  const system = speakersOf(store, plan.systems[trial.system])
  await playAndRecord({
    connection: await connectionOf(setup, { system, pose: NOMINAL_POSE }, signal),
    routing: { speakers: outputsOf(loudspeakersOf(setup, system)), inputs: [] },
    stimulus,
    ceilingDb: setup.levels.ceilingDb,
    signal,
  })
}
