import type { Sofa } from '../formats/sofa/read'
import { emitterDirection } from '../formats/sofa/scene'
import { radians } from '../geometry'
import { energyOf } from '../signal/audio'
import { powerToDb } from '../signal/decibels'
import { onsetOf } from '../signal/onset'
import type { Delayed } from '../signal/placement'
import { averageOf } from '../signal/statistics'

/** A source this far to one side (the sine of 15°) is clearly louder and earlier at the nearer ear. */
const LATERAL = 0.25
const CLEAR_LEVEL_DB = 1
const CLEAR_MAJORITY = 0.4
const RESPONSES_JUDGED = 200

/** 1 if `a` is both louder and earlier than `b`, −1 if `b` is, and in between where the signs are weak or differ. */
function nearness(a: Delayed, b: Delayed): number {
  const levelDb = powerToDb(energyOf(a.samples)) - powerToDb(energyOf(b.samples))
  const louder = Math.abs(levelDb) > CLEAR_LEVEL_DB ? Math.sign(levelDb) : 0
  const [onsetA, onsetB] = [a, b].map(({ samples, delaySamples }) => delaySamples + onsetOf([samples]))
  return (louder + Math.sign(Math.trunc(onsetB - onsetA))) / 2
}

/** Which of two receivers the responses themselves show to be the left ear, if the sources are where declared. */
function heardLeft(sofa: Sofa): number | undefined {
  const total = sofa.measurements * sofa.emitters
  const votes: number[] = []
  for (let count = 0; count < Math.min(total, RESPONSES_JUDGED); count++) {
    const index = Math.floor(count * Math.max(1, total / RESPONSES_JUDGED))
    const [measurement, emitter] = [Math.floor(index / sofa.emitters), index % sofa.emitters]
    const { azimuthDeg, elevationDeg } = emitterDirection(sofa, measurement, emitter)
    const leftward = Math.sin(radians(azimuthDeg)) * Math.cos(radians(elevationDeg))
    if (Math.abs(leftward) < LATERAL) continue
    const [first, second] = [0, 1].map((receiver) => sofa.response(measurement, receiver, emitter))
    votes.push(Math.sign(leftward) * nearness(first, second))
  }
  const mean = averageOf(votes)
  return mean > CLEAR_MAJORITY ? 0 : mean < -CLEAR_MAJORITY ? 1 : undefined
}

/**
 * The receiver that is the left ear. By convention it is the first. Many files give that one a negative y by
 * mistake, so the second is taken only where the declared positions and the data both say so.
 */
export function leftReceiver(sofa: Sofa): { receiver: number; warnings: string[] } {
  if (sofa.receivers !== 2) return { receiver: 0, warnings: [] }
  const [firstY, secondY] = [0, 1].map((receiver) => sofa.point('ReceiverPosition', 0, receiver)?.yM ?? 0)
  const declared = secondY - firstY > 1e-3 ? 1 : 0
  const heard = heardLeft(sofa)
  if (declared === 1 && heard === 1) {
    const agreed =
      'The file declares receiver 2 as the left ear, and the data agrees, so it was taken as that.'
    return { receiver: 1, warnings: [agreed] }
  }
  const warnings = [
    heard === 1 &&
      'The data contradicts the declared sides: sources on the left are louder and earlier at the right ear. ' +
        'Either the azimuths are mirrored (then swap the loudspeakers) or the ears are swapped. Nothing was changed.',
    declared === 1 &&
      `The file declares receiver 1 on the right side (negative y), which ${heard === 0 ? 'the data contradicts' : 'is against the convention and which the data does not confirm'}. ` +
        'Receiver 1 was taken as the left ear.',
  ]
  return { receiver: 0, warnings: warnings.filter((warning) => warning !== false) }
}
