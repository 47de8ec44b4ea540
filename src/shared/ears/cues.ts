import type { Pose } from '../geometry'
import type { Audio } from '../signal/audio'
import { dbToGain } from '../signal/decibels'
import { faded } from '../signal/windows'

/** A pitch in hertz, and the main loudspeakers that play it: 0 is the left one. */
type Note = readonly [hz: number, speakers: readonly number[]]

const BOTH = [0, 1]
const [LOW_HZ, MIDDLE_HZ, HIGH_HZ] = [440, 660, 880]
const NOTE_SECONDS = 0.09
const STEP_SECONDS = 0.12
/** A steady tone is heard as louder than a sweep of the same level, and both loudspeakers may play it. */
const BELOW_SWEEPS_DB = 15

/** One note from a side is a lean and two high ones are a turn. A rise is forward, a fall is back, and one from both is the centre. */
function notesFor({ xM, yM, yawDeg }: Pose): Note[] {
  const sideOf = (leftwards: number): number[] => [leftwards > 0 ? 0 : 1]
  const lean: Note = [MIDDLE_HZ, sideOf(yM)]
  const turn: Note = [HIGH_HZ, sideOf(yawDeg)]
  const rise = [LOW_HZ, HIGH_HZ].map((hz): Note => [hz, BOTH])
  const notes = [
    ...(yM ? [lean] : []),
    ...(xM ? (xM > 0 ? rise : rise.reverse()) : []),
    ...(yawDeg ? [turn, turn] : []),
  ]
  return notes.length > 0 ? notes : [[MIDDLE_HZ, BOTH]]
}

/** The tones that say where the mark is, with a channel for each loudspeaker. `levelDb` is that of the sweeps. */
export function renderCue(
  mark: Pose,
  { sampleRateHz, levelDb, loudspeakers }: { sampleRateHz: number; levelDb: number; loudspeakers: number },
): Audio {
  const notes = notesFor(mark)
  const [length, step] = [NOTE_SECONDS, STEP_SECONDS].map((seconds) => Math.round(seconds * sampleRateHz))
  const amplitude = dbToGain(levelDb - BELOW_SWEEPS_DB)
  const channels = Array.from({ length: loudspeakers }, () => new Float64Array(notes.length * step))
  notes.forEach(([hz, speakers], index) => {
    const tone = Float64Array.from(
      { length },
      (_, n) => amplitude * Math.sin((2 * Math.PI * hz * n) / sampleRateHz),
    )
    for (const speaker of speakers) channels[speaker].set(faded(tone, length >> 3, length >> 1), index * step)
  })
  return { sampleRateHz, channels }
}
