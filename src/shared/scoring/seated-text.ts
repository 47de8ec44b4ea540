import { seatText } from '../design/seat/settings'
import { SWEET_SPOT_DB } from '../evaluation/sweet-spot'
import { decibelText } from '../evaluation/verdict'
import type { Pose } from '../geometry'
import type { SeatedFigures } from './seat-scorer'
import type { Extent, Seated, SeatedScore } from './seated'

/** As in "4.2 cm", or "≥ 12 cm" where the sweet spot goes on. */
export function extentText({ from, to, open }: Extent, axis: keyof Pose): string {
  const size =
    axis === 'yawDeg' ? `${Math.round(to - from)}°` : `${Number((100 * (to - from)).toFixed(1))}\u00a0cm`
  return open ? `≥\u00a0${size}` : size
}

const AXIS_WORDS = [
  ['yM', 'wide'],
  ['xM', 'deep'],
  ['zM', 'high'],
  ['yawDeg', 'of turning'],
] as const

/** As in "4.2 cm wide, 3 cm deep, ≥ 12 cm high, 18° of turning". */
export function sweetSpotText({ sweetSpot }: Seated): string {
  if (!sweetSpot) return `none, as even the centre is under ${SWEET_SPOT_DB}\u00a0dB`
  return AXIS_WORDS.map(([axis, word]) => `${extentText(sweetSpot[axis], axis)} ${word}`).join(', ')
}

/** The figure that leads, with plain stereo's and with what it assumes. */
export function seatedSentence(seated: SeatedScore): string {
  const [filtered, natural] = [seated.effectiveDb, seated.naturalEffectiveDb].map(decibelText)
  return `Seated separation: ${filtered}, against ${natural} for plain stereo. It is a model of ${seatText(seated)}.`
}

export function seatedLines(seated: Seated | null): string[] {
  if (!seated) return []
  const sweetSpot = `That listener’s sweet spot (over ${SWEET_SPOT_DB}\u00a0dB): ${sweetSpotText(seated)}.`
  return [seatedSentence(seated), sweetSpot]
}

/** Filters should at least halve the crosstalk's power, or they are not worth their latency and colouration. */
const WORTHWHILE_DB = 3

/** Says so if a seated listener would hardly notice the filters. */
export function littleBenefit({ effectiveDb, naturalEffectiveDb }: SeatedFigures): string[] {
  if (effectiveDb >= naturalEffectiveDb + WORTHWHILE_DB) return []
  return [
    `A seated listener gets ${decibelText(effectiveDb)}, which is not ${WORTHWHILE_DB} dB more than plain stereo’s ${decibelText(naturalEffectiveDb)}.`,
  ]
}
