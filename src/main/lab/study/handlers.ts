import { randomInt } from 'node:crypto'
import type { studyCalls } from '#shared/api/study'
import { readAudio } from '#shared/formats/audio'
import { writeWav } from '#shared/formats/wav'
import { concerning, Refusal } from '#shared/refusal'
import { unusedName } from '#shared/rig/common'
import { isSimulated } from '#shared/rig/setup'
import { MAX_SEED, type Plan, planSchema, type Run } from '#shared/rig/study'
import { framesOf } from '#shared/signal/audio'
import { writeAnswersCsv } from '#shared/study/answers-csv'
import { defaultPlan, runsOf, stepCount } from '#shared/study/plan'
import { monoStimulus } from '#shared/study/stimuli'
import { answersOf, trialsFor } from '#shared/study/trials'
import { newRecord } from '../../store/ids'
import type { RigStore } from '../../store/rig-store'
import type { Handlers } from '../handlers'
import { playTrial, SOUND_FILE, soundsOf } from './play'

/** Beside each run, for whoever opens the rig's folder. The application never reads it. */
const ANSWERS_FILE = 'answers.csv'

function changedPlan(store: RigStore, studyId: string, change: Partial<Plan>): Plan {
  const { plan, fixed } = store.get('studies', studyId)
  if (fixed)
    throw new Refusal('A participant has started this study, so its plan is fixed. Change a copy of it.')
  const result = planSchema.safeParse({ ...plan, ...change })
  if (!result.success) throw new Refusal(result.error.issues[0].message)
  return result.data
}

/** Keeps a second window or a double click from answering a trial that was not heard. */
function requireStep(run: Run, plan: Plan, step: number): void {
  if (step !== run.answers.length || step >= stepCount(plan))
    throw new Refusal('That trial is not the one that waits for an answer.')
}

export const studyHandlers: Handlers<typeof studyCalls> = {
  async 'studies.create'({ copyOfId }, { lab: { store } }) {
    const original = copyOfId ? store.get('studies', copyOfId) : undefined
    const study = {
      ...newRecord(),
      name: unusedName(original?.name ?? 'Localisation study', store.rig.studies),
      plan: original?.plan ?? defaultPlan(store.rig, randomInt(MAX_SEED)),
      fixed: false,
    }
    await store.add('studies', study)
    return study.id
  },

  'studies.update': ({ id, name, plan }, { lab: { store } }) =>
    store.update('studies', id, (study) => ({
      ...study,
      name: name ?? study.name,
      plan: plan ? changedPlan(store, id, plan) : study.plan,
    })),

  async 'studies.addRecording'({ id, file }, { lab: { store } }) {
    const audio = await concerning(file.name, () => readAudio(file.bytes).then(monoStimulus))
    const record = newRecord()
    const { stimuli } = store.get('studies', id).plan
    const name = unusedName(file.name.replace(/\.\w+$/, '').trim() || 'Recording', stimuli)
    const plan = changedPlan(store, id, {
      stimuli: [...stimuli, { kind: 'recording', name, soundId: record.id }],
    })
    await store.add(
      'sounds',
      { ...record, name, seconds: framesOf(audio) / audio.sampleRateHz },
      { [SOUND_FILE]: writeWav(audio) },
    )
    await store.update('studies', id, (study) => ({
      ...study,
      plan: changedPlan(store, id, { stimuli: plan.stimuli }),
    }))
  },

  'studies.audition'({ id, ...trial }, context) {
    const { plan } = context.lab.store.get('studies', id)
    const isInPlan =
      plan.systems[trial.system] && plan.stimuli[trial.stimulus] && trial.direction < plan.azimuthsDeg.length
    if (!isInPlan) throw new Refusal('The plan has no such trial.')
    return playTrial(plan, trial, context)
  },

  'studies.answers': ({ id }, { lab: { store } }) =>
    runsOf(store.rig, id).flatMap((run) => answersOf(store.get('studies', id).plan, run)),

  async 'runs.start'({ studyId, participant }, context) {
    const { store } = context.lab
    const { plan } = store.get('studies', studyId)
    await soundsOf(plan, context)
    await store.update('studies', studyId, (study) => ({ ...study, plan, fixed: true }))
    const plain = (name: string): string => name.normalize().toLowerCase()
    const earlier = runsOf(store.rig, studyId).find((run) => plain(run.participant) === plain(participant))
    if (earlier && earlier.answers.length >= stepCount(plan)) {
      throw new Refusal(`${earlier.participant} has finished this study. Give a second run another name.`)
    }
    const run = earlier ?? { ...newRecord(), studyId, participant, answers: [] }
    if (!earlier) await store.add('runs', run)
    return run.id
  },

  async 'runs.play'({ id, step }, context) {
    const run = context.lab.store.get('runs', id)
    const { plan } = context.lab.store.get('studies', run.studyId)
    requireStep(run, plan, step)
    await playTrial(plan, trialsFor(plan, run.participant)[step], context)
    return 'heard' as const
  },

  'runs.answer'({ id, step, direction, replays }, { lab: { store } }) {
    const run = store.get('runs', id)
    const { plan } = store.get('studies', run.studyId)
    requireStep(run, plan, step)
    if (direction >= plan.azimuthsDeg.length) throw new Refusal('The ring has no such direction.')
    const answer = {
      answeredDeg: plan.azimuthsDeg[direction],
      replays,
      answeredAt: new Date().toISOString(),
      synthetic: isSimulated(store.rig.setup),
    }
    const answered = { ...run, answers: [...run.answers, answer] }
    const change = (current: Run): Run => {
      requireStep(current, plan, step)
      return answered
    }
    return store.update('runs', id, change, { [ANSWERS_FILE]: writeAnswersCsv(answersOf(plan, answered)) })
  },
}
