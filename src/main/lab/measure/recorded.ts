import { basename } from 'node:path'
import type { Place } from '#shared/api/measure'
import { Refusal } from '#shared/refusal'
import { takeSchema } from '#shared/rig/records'
import type { RigStore } from '../../store/rig-store'
import { loadRecording, type NewTake } from '../takes'
import type { AnalysedRecording, RecordingFiles } from './analysis.job'
import { microphonesFor } from './microphones'
import { analyseRecording, outcomeOf } from './sweeps'

/** The take of a recording that was made with other equipment. */
export function recordedTake(
  place: Place,
  files: RecordingFiles,
  { analysis, kind, plan, recording }: AnalysedRecording,
  calibrations: string[],
): NewTake {
  const { sampleRateHz } = analysis.plant ?? recording
  return {
    fields: {
      ...place,
      ...outcomeOf(analysis),
      kind,
      origin: 'recorded',
      sampleRateHz,
      stimulus: plan,
      calibrations,
    },
    plant: analysis.plant,
    quality: analysis.quality,
    recording,
    // Our own stimulus can be made again from its plan.
    sources: plan ? [] : [{ ...files.played, name: basename(files.played.name) }],
  }
}

/** A new take from an old one's raw recording, by today's analysis and calibrations. The old one stays. */
export async function reanalysedTake(store: RigStore, takeId: string, signal: AbortSignal): Promise<NewTake> {
  const old = takeSchema.omit({ id: true, createdAt: true, chosenAt: true }).parse(store.get('takes', takeId))
  const { kind, stimulus, loudspeakers } = old
  if (!stimulus || kind === 'verification') {
    throw new Refusal('Only a recording of our own sweeps, played with no filters, can be analysed again.')
  }
  const recording = await loadRecording(store, takeId)
  const { calibration, calibrationNames } = microphonesFor(store.rig, kind)
  const lengthSeconds = Math.min(stimulus.lengthSeconds, store.rig.setup.sweep.lengthSeconds)
  const analysis = await analyseRecording(
    {
      plan: stimulus,
      recording,
      kind,
      calibration,
      lengthSeconds,
      names: loudspeakers.map(({ name }) => name),
    },
    signal,
  )
  return {
    // What was true when the recording was made stays so, whatever has become of the rig and the session.
    fields: {
      ...old,
      calibrations: calibrationNames,
      calibrationCurves: calibration,
      ...outcomeOf(analysis),
    },
    plant: analysis.plant,
    quality: analysis.quality,
    recording,
  }
}
