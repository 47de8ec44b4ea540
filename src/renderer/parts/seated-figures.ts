import { seatText } from '#shared/design/seat/settings'
import { SWEET_SPOT_DB } from '#shared/evaluation/sweet-spot'
import type { Seated, SeatedScore } from '#shared/scoring/seated'
import { extentText, sweetSpotText } from '#shared/scoring/seated-text'
import type { Figure } from '../ui/FigureStrip.vue'
import { formatDb } from '../ui/format'

export function seatedHelp(seated: SeatedScore | null | undefined): string {
  const whose = seated ? seatText(seated) : 'a listener who moves a little in every direction'
  return `Effective separation for a person in the seat. It is a model of ${whose}.`
}

/** The figure that leads, with plain stereo's and with what it assumes. */
export function seatedFigure(seated: SeatedScore | null | undefined): Figure {
  const who = seated?.listener === 'anyone' ? 'anyone' : 'this head'
  return {
    label: 'Seated separation',
    value: formatDb(seated?.effectiveDb),
    aside: seated ? `plain stereo ${formatDb(seated.naturalEffectiveDb)}` : undefined,
    note: seated
      ? `a model of ${who}, moving by ${seated.spreadMm}\u00a0mm and ${seated.spreadDeg}°`
      : 'a model',
    help: seatedHelp(seated),
  }
}

/** As in "4 × 3 × ≥12 cm": wide, deep and high. */
export function formatSweetSpot(seated: Seated | null | undefined): string {
  if (!seated?.sweetSpot) return seated ? 'none' : '–'
  const { sweetSpot } = seated
  const sizes = (['yM', 'xM', 'zM'] as const).map((axis) => {
    const { from, to, open } = sweetSpot[axis]
    return `${open ? '≥' : ''}${Math.round(100 * (to - from))}`
  })
  return `${sizes.join('×')}\u00a0cm`
}

export function sweetSpotFigure(seated: Seated | null | undefined): Figure {
  const turn = seated?.sweetSpot && extentText(seated.sweetSpot.yawDeg, 'yawDeg')
  return {
    label: 'Sweet spot',
    value: formatSweetSpot(seated),
    note: turn ? `wide, deep, high; turn ${turn}` : `over ${SWEET_SPOT_DB}\u00a0dB`,
    help: `Where that listener keeps over ${SWEET_SPOT_DB} dB, by the model${seated ? `: ${sweetSpotText(seated)}` : ''}.`,
  }
}
