import { evaluationSize, type Indices } from '../evaluation/indices'
import { rightwardsCm } from '../geometry'
import { onSidewaysLine, type SweetSpotWidth } from '../evaluation/sweet-spot'
import { earCurves } from '../evaluation/virtual-system'
import { type Evidence, EVIDENCE_LABELS } from '../rig/queries'
import type { EarSpectrum } from '../scoring/ear-spectrum'
import { requirePair } from '../signal/pair'
import { spectraOf } from '../signal/path-spectra'
import { lengthOf } from '../signal/paths'
import { sumOf } from '../signal/statistics'
import { earPlot, frequencyPlot, magnitudePlots, type Points, separationPoints } from './curves'
import { axisFor, type Plot, type Trace } from './plot'
import type { Result } from './results'
import type { ReportedDesign, ReportSources } from './sources'

const NATURAL = { label: 'no filters', colour: '#777', dashes: '5 3' }
const EVIDENCE_STYLES: Readonly<Record<Evidence, Pick<Trace, 'colour' | 'marker'>>> = {
  design: { colour: '#0072b2', marker: 'ring' },
  retake: { colour: '#cc79a7', marker: 'dot' },
  'left-out': { colour: '#0072b2', marker: 'dot' },
  'other-session': { colour: '#d55e00', marker: 'dot' },
  remeasured: { colour: '#009e73', marker: 'square' },
}

export function designPlots(
  { responses }: ReportSources,
  reported: ReportedDesign,
  results: readonly Result[],
): Plot[] {
  const { design, filters, assessment } = reported
  const { sampleRateHz } = design
  const filterPlots = magnitudePlots(
    'From inputs to loudspeakers',
    filters,
    design.loudspeakers.map(({ name }) => name),
  )
  if (!assessment?.curves.filtered) return filterPlots
  const { natural, filtered } = assessment.curves
  const [{ position, evidence }] = results
  const traces: Trace[] = [
    { ...NATURAL, points: separationPoints(natural, sampleRateHz) },
    {
      label: EVIDENCE_LABELS[evidence],
      colour: EVIDENCE_STYLES.design.colour,
      points: separationPoints(filtered, sampleRateHz),
    },
  ]
  const check = results.find((each) => each.evidence === 'remeasured' && each.position.id === position.id)
  if (check) {
    const through = responses[check.take.id]
    const ears = earCurves(requirePair(spectraOf(through, evaluationSize(0, lengthOf(through)))))
    const { colour } = EVIDENCE_STYLES.remeasured
    traces.push({ label: check.basis, colour, dashes: '9 2', points: separationPoints(ears, sampleRateHz) })
  }
  return [
    frequencyPlot(`Separation at ${position.name}`, 'Separation (dB)', traces, sampleRateHz, Infinity),
    earPlot(`From inputs to ears at ${position.name}, ${EVIDENCE_LABELS[evidence]}`, filtered, sampleRateHz),
    ...(assessment.spectrum ? [levelPlot(assessment.spectrum, position.name, sampleRateHz)] : []),
    ...filterPlots,
    ...(assessment.width ? [sidewaysPlot(results, assessment.width)] : []),
  ]
}

function levelPlot(
  { centresHz, sides: [left, right] }: EarSpectrum,
  place: string,
  sampleRateHz: number,
): Plot {
  const pointsOf = (...sides: (readonly number[])[]): Points =>
    centresHz.map((hz, n) => [hz, sumOf(sides.map((levels) => levels[n])) / sides.length])
  const traces = [
    { ...NATURAL, points: pointsOf(left.stereoDb, right.stereoDb) },
    { label: 'target', colour: '#1a1d21', dashes: '2 2', points: pointsOf(left.targetDb, right.targetDb) },
    { label: 'left ear', colour: '#0072b2', points: pointsOf(left.levelDb) },
    { label: 'right ear', colour: '#d55e00', points: pointsOf(right.levelDb) },
  ]
  return frequencyPlot(
    `Predicted level at ${place}, in third octaves`,
    'Level (dB)',
    traces,
    sampleRateHz,
    50,
  )
}

function sidewaysPlot(results: readonly Result[], { figure, levelDb }: SweetSpotWidth): Plot {
  const line = onSidewaysLine(results).sort((a, b) => b.yM - a.yM)
  const pointsOf = (some: typeof line, key: keyof Indices): Points =>
    some.flatMap(({ yM, figures }): Points =>
      figures?.[key] === undefined ? [] : [[rightwardsCm(yM), figures[key]]],
    )
  const traces: Trace[] = [
    { ...NATURAL, points: pointsOf(line, 'naturalEffectiveDb') },
    {
      label: `${levelDb} dB`,
      colour: '#1a1d21',
      dashes: '2 2',
      points: [line[0], line[line.length - 1]].map(({ yM }) => [rightwardsCm(yM), levelDb] as const),
    },
    ...(Object.keys(EVIDENCE_STYLES) as Evidence[]).map((evidence) => ({
      label: EVIDENCE_LABELS[evidence],
      ...EVIDENCE_STYLES[evidence],
      points: pointsOf(
        line.filter((result) => result.evidence === evidence),
        figure,
      ),
    })),
  ].filter(({ points }) => points.length > 0)
  const points = traces.flatMap((trace) => trace.points)
  return {
    caption: 'Effective separation as the head moves sideways',
    x: axisFor(
      'Head to the right (cm)',
      points.map(([cm]) => cm),
      2,
    ),
    y: axisFor('Effective separation (dB)', [0, ...points.map(([, db]) => db)], 20),
    traces,
  }
}
