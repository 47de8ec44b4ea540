import { seatText } from '#shared/design/seat/settings'
import { SWEET_SPOT_DB } from '#shared/evaluation/sweet-spot'
import type { Seated, SeatedScore } from '#shared/scoring/seated'
import { extentText, sweetSpotText } from '#shared/scoring/seated-text'
import type { Figure } from '../ui/FigureStrip.vue'
import { formatDb } from '../ui/format'

/** The figure that leads, with plain stereo's and with what it assumes. */
export function seatedFigure(seated: SeatedScore | null | undefined): Figure {
  const who = seated?.listener === 'anyone' ? 'anyone' : 'this head'
  return {
    label: 'Seated separation',
    value: formatDb(seated?.effectiveDb),
    aside: seated ? `plain stereo ${formatDb(seated.naturalEffectiveDb)}` : undefined,
    note: seated ? `a model of ${who}, ±${seated.spreadMm}\u00a0mm, ±${seated.spreadDeg}°` : 'a model',
    help: `Effective separation for a person in the seat. It is a model of ${seated ? seatText(seated) : 'a listener'}.`,
  }
}

/** Its width, depth and height in whole centimetres, as in "≥6". */
function sizesOf(sweetSpot: NonNullable<Seated['sweetSpot']>): string[] {
  return [sweetSpot.yM, sweetSpot.xM, sweetSpot.zM].map(
    ({ from, to, open }) => `${open ? '≥' : ''}${Math.round(100 * (to - from))}`,
  )
}

export function formatSweetSpot(seated: Seated | null | undefined): string {
  if (!seated?.sweetSpot) return seated ? 'none' : '–'
  return `${sizesOf(seated.sweetSpot).join(', ')}\u00a0cm`
}

export function sweetSpotFigure(seated: Seated | null | undefined): Figure {
  const label = 'Sweet spot'
  const help = `Where that listener keeps over ${SWEET_SPOT_DB} dB, by the model${seated ? `: ${sweetSpotText(seated)}` : ''}.`
  if (!seated?.sweetSpot)
    return { label, help, value: formatSweetSpot(seated), note: `over ${SWEET_SPOT_DB}\u00a0dB, seated` }
  const [wide, deep, high] = sizesOf(seated.sweetSpot)
  const turn = extentText(seated.sweetSpot.yawDeg, 'yawDeg').replace('\u00a0', '')
  return { label, help, value: `${wide}\u00a0cm wide`, note: `${deep} deep, ${high} high, ${turn} turn` }
}
