import type { Point } from '../geometry'
import type { Session } from '../rig/records'
import { fixed, type Html, markup, table, timeOf } from './html'
import type { ReportSources } from './sources'

export const centimetres = ({ xM, yM, zM }: Point): string[] =>
  [xM, yM, zM].map((metres) => fixed(100 * metres))

/** What the engineer wrote and photographed: of the rig, of the session, and of each of its takes. */
export function notesSection({ rig, session, photos }: ReportSources): Html {
  const takes = session.positions.flatMap((position) =>
    rig.takes
      .filter(({ positionId }) => positionId === position.id)
      .map(({ id, notes, createdAt, status, kind }) => ({
        heading: `${position.name}: ${kind === 'plant' ? 'take' : `${kind} take`} of ${timeOf(createdAt)}${status === 'accepted' ? '' : ` (${status})`}`,
        notes,
        pictures: photos.filter(({ takeId }) => takeId === id),
      })),
  )
  const entries = [
    { heading: 'The rig', notes: rig.setup.notes, pictures: [] },
    {
      heading: 'The session',
      notes: session.notes,
      pictures: photos.filter(({ takeId }) => takeId === null),
    },
    ...takes,
  ].filter(({ notes, pictures }) => notes.trim() || pictures.length > 0)
  const parts = entries.map(({ heading, notes, pictures }) => {
    const text = notes.trim() && markup`<p class="notes">${notes}</p>`
    const shown = pictures.length > 0 && markup`<div class="photos">${pictures.map(photoFigure)}</div>`
    return markup`<h3>${heading}</h3>${text}\n${shown}`
  })
  return markup`${parts.length > 0 && markup`<h2>Notes</h2>${parts}`}`
}

function photoFigure({ name, mediaType, base64 }: ReportSources['photos'][number]): Html {
  return markup`<figure><img alt="${name}" src="data:${mediaType};base64,${base64}"><figcaption>${name}</figcaption></figure>`
}

export function positionsSection({ positions, person }: Session): Html {
  const rows = positions.map((position) => [position.name, ...centimetres(position), fixed(position.yawDeg)])
  return markup`<h2>Head positions</h2>
<p>${person ? `The ears are those of ${person}.` : 'The head is a dummy.'}</p>
${table(['Position', 'Forward (cm)', 'Left (cm)', 'Up (cm)', 'Turned left (°)'], rows)}`
}
