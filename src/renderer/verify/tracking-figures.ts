import { counted } from '#shared/counted'
import { type BankScores, type PositionScore, USUAL_SPEED_MM_PER_S } from '#shared/scoring/bank-scores'
import { type Column, dbColumn } from '../ui/columns'
import type { Figure } from '../ui/FigureStrip.vue'
import { formatDb } from '../ui/format'

/** A camera tracker and the sound's buffers together lag by about 50 ms, which is this much at the usual speed. */
const HEADLINE_ERROR_MM = 5

export const TRACKING_COLUMNS: Column<PositionScore>[] = [
  { heading: 'Position', value: ({ name }) => `${name} `, slot: 'held' },
  dbColumn(
    'Left out',
    (row) => row.leftOutDb,
    'From filters that have not seen this position. At the edge there is nothing to interpolate from, and no figure.',
  ),
  dbColumn(
    'Design data',
    (row) => row.designDataDb,
    'From the bank as it is, on a take that it was made from: a ceiling, not a result.',
  ),
  dbColumn('Fixed', (row) => row.fixedDb, 'From the fixed filters that the bank is compared with.'),
]

export function trackingFigures({ positions, trackerErrors }: BankScores): Figure[] {
  const leftOut = positions.flatMap(({ leftOutDb, held }) => (leftOutDb === null || held ? [] : leftOutDb))
  const error = trackerErrors.find(({ errorMm }) => errorMm === HEADLINE_ERROR_MM)
  return [
    {
      label: 'Left out, worst',
      value: formatDb(Math.min(...leftOut)),
      note: leftOut.length > 0 ? counted(leftOut.length, 'position') : 'every position is at the edge',
      help: 'The least effective separation within the bank, each position with filters that have not seen it.',
    },
    {
      label: 'Design data, worst',
      value: formatDb(Math.min(...positions.flatMap(({ designDataDb }) => designDataDb ?? []))),
      note: 'a ceiling',
    },
    {
      label: `Tracker ${HEADLINE_ERROR_MM} mm off, worst`,
      value: formatDb(error?.worstDb),
      note: error && `design data; ${error.lagMs} ms of lag at ${USUAL_SPEED_MM_PER_S / 10} cm/s`,
      help: 'The least effective separation with the pose this far off in any one direction, tried at a few positions spread over the bank.',
    },
    {
      label: 'Fixed filters, worst',
      value: formatDb(Math.min(...positions.map(({ fixedDb }) => fixedDb))),
      note: 'at the same positions',
    },
  ]
}
