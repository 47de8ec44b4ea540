import { DROPOUT_REMEDY } from '../checks/screening'
import { describeTransient } from '../checks/transients'
import { clockTime, type Code, type Finding, finding, hertz } from '../findings'
import { octavesAt } from '../responses/octave-decay'
import type { TimedTake } from '../timing/synchronise'
import { describeSlip } from '../timing/time-sweeps'
import type { Average } from './average'

/** Further repeats are counted and not described, as a ticking engine spoils them all alike. */
const MOST_DESCRIBED = 3

/** Says which chirps, repeats and parts of repeats the plant was made without. */
export function leftOutFindings(take: TimedTake, averages: readonly Average[]): Finding[] {
  const { timing, sampleRateHz, loudspeakers } = take
  if (timing.slip || timing.chirpsDisplaced) {
    const what = timing.slip
      ? describeSlip(timing.slip, sampleRateHz)
      : 'The timing chirps at one end are out of place, so frames were probably lost or repeated.'
    const message = `${what} The plant comes from the sweeps on one side of that. ${DROPOUT_REMEDY}`
    return [finding('warning', 'dropout', message)]
  }
  const reasons = loudspeakers[0].sweeps.flatMap((_, repeat) =>
    averages.flatMap((average, speaker) => reasonFor(take, speaker, repeat, average) ?? []).slice(0, 1),
  )
  const findings = [...new Set(reasons.map(({ code }) => code))].map((code): Finding => {
    const sentences = reasons.filter((reason) => reason.code === code).map(({ message }) => message)
    const more = sentences.length - MOST_DESCRIBED
    const rest = more > 0 ? ` The same goes for ${more} more.` : ''
    return { code, severity: 'warning', message: sentences.slice(0, MOST_DESCRIBED).join(' ') + rest }
  })
  if (timing.chirpEnds.length === 2 || findings.length > 0) return findings
  const which = ['closing ', 'opening '][timing.chirpEnds[0]] ?? ''
  const message = `The ${which}timing chirps are missing or unlike the sweeps, so the repeats timed each other.`
  return [finding('info', 'chirps', message)]
}

function reasonFor(take: TimedTake, speaker: number, repeat: number, average: Average): Finding | null {
  const { sampleRateHz } = take
  const { clipped, cutShort, position } = take.loudspeakers[speaker].sweeps[repeat]
  const averaged = average.repeats.find((each) => each.repeat === repeat)
  const near = `near ${clockTime(Math.max(0, position), sampleRateHz)}`
  const subject = `Repeat ${repeat + 1} of ${take.plan.averages}`
  const leftOut = (fault: string, code: Code = 'outlier', part = ''): Finding =>
    finding('warning', code, `${subject} ${fault}, and is left out of the average${part}.`)
  if (cutShort) return leftOut('is not wholly in the recording')
  if (clipped) return leftOut(`was spoilt by clipping ${near}`)
  if (!averaged) {
    return take.timing.lostRepeats.includes(repeat)
      ? leftOut(`is missing ${near}, perhaps because the player was mute or frames were lost`, 'dropout')
      : leftOut(`is out of step ${near}, perhaps because the head moved`)
  }
  const octaves = octavesAt(sampleRateHz).filter((_, octave) => averaged.spoilt[octave])
  if (octaves.length === 0) return null
  const [lowHz, highHz] = [octaves[0].lowHz, octaves[octaves.length - 1].highHz]
  const part = averaged.spoilt.includes(false) ? ` between ${hertz(lowHz)} and ${hertz(highHz)}` : ''
  const { transient } = averaged
  const cause = transient ? describeTransient(transient, sampleRateHz) : `a noise or a change ${near}`
  const code = transient && transient.kind !== 'thump' ? 'dropout' : 'outlier'
  return leftOut(`was spoilt by ${cause}`, code, part)
}
