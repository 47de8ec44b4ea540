import type { HeadMovement } from '#shared/evaluation/head-movement'

/** The chirps are good to about this, so a smaller displacement counts as none. */
const SEATED = { metres: 0.002, degrees: 1 }

/** As in "8 mm too far left, turned 2° right". Empty when the head is in place. */
export function seatingWords({ xM, yM, yawDeg }: HeadMovement): string {
  const millimetres = (metres: number | null, more: string, less: string): string | false =>
    metres !== null &&
    Math.abs(metres) >= SEATED.metres &&
    `${Math.round(1000 * Math.abs(metres))} mm too far ${metres > 0 ? more : less}`
  const turn =
    yawDeg !== null &&
    Math.abs(yawDeg) >= SEATED.degrees &&
    `turned ${Math.round(Math.abs(yawDeg))}° ${yawDeg > 0 ? 'left' : 'right'}`
  const parts = [millimetres(yM, 'left', 'right'), millimetres(xM, 'forward', 'back'), turn]
  // A line may break between the parts, but not within one.
  return parts.flatMap((part) => (part ? part.replaceAll(' ', '\u00a0') : [])).join(', ')
}

export const SEATED_WORDS = `Within ${1000 * SEATED.metres}\u00a0mm and ${SEATED.degrees}°`

/** What the loudspeakers' layout cannot reveal, so that "in place" is not taken to cover it. */
export function unseenWords({ xM, yM, yawDeg }: HeadMovement): string {
  const unseen = [yM === null && 'sideways', xM === null && 'forward', yawDeg === null && 'turning'].filter(
    Boolean,
  )
  return `Not shown by these loudspeakers: ${[...unseen, 'height'].join(', ')}.`
}
