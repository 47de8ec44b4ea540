import { z } from 'zod'
import { namedBytesSchema } from '../formats/named-bytes'
import { idSchema, nameSchema } from '../rig/common'
import { planSchema } from '../rig/study'
import type { LoggedAnswer } from '../study/answers-csv'
import { call } from './call'

const index = z.number().int().min(0)

export const studyCalls = {
  /** With the default plan, or a copy of another study's. */
  'studies.create': call({ copyOfId: idSchema.optional() }).returns<string>(),
  'studies.update': call({
    id: idSchema,
    name: nameSchema.optional(),
    plan: planSchema.partial().optional(),
  }),
  /** Stores a WAV or FLAC file in the rig and adds it to the study's stimuli. */
  'studies.addRecording': call({ id: idSchema, file: namedBytesSchema }),
  /** Plays a trial of the experimenter's choice. */
  'studies.audition': call({
    id: idSchema,
    system: index,
    stimulus: index,
    direction: index,
  }),
  'studies.answers': call({ id: idSchema }).returns<LoggedAnswer[]>(),

  /** Prepares the sounds, and answers with the id of the participant's run: the unfinished one, or a new one. */
  'runs.start': call({ studyId: idSchema, participant: nameSchema }).returns<string>(),

  // The participant's view makes these two calls alone. A step is a place in the run, practice included.
  /** Answers once the sound has been played to its end. */
  'runs.play': call({ id: idSchema, step: index }).returns<'heard'>(),
  'runs.answer': call({ id: idSchema, step: index, direction: index, replays: index }),
}
