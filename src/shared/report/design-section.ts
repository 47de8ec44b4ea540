import { feedbackSettings } from '../control/settings'
import { METHODS, type Method } from '../design/methods'
import { BETA_WIDTH, criterionText, sweetSpotWidth, widthText } from '../evaluation/sweet-spot'
import { type Evidence, EVIDENCE_LABELS } from '../rig/queries'
import { type DesignRecord, FEEDBACK_METHOD } from '../rig/records'
import { describeSettings, type Setting, type SettingValue } from '../settings'
import { pairCascade } from '../signal/pair-spectra'
import { frequencyPlot, magnitudePlot, separationPoints } from './curves'
import { facts, fixed, type Html, markup, table, timeOf } from './html'
import { findingsTable } from './measurement-section'
import { axisFor, plot, type Plot, type Trace } from './plot'
import type { Score, ScoredDesign } from './scores'
import type { ReportSources } from './sources'

const NATURAL = { label: 'natural, with no filters', colour: '#777', dashes: '5 3' }
const EVIDENCE_STYLES: Readonly<Record<Evidence, Pick<Trace, 'colour' | 'marker'>>> = {
  design: { colour: '#0072b2', marker: 'ring' },
  retake: { colour: '#cc79a7', marker: 'dot' },
  'left-out': { colour: '#0072b2', marker: 'dot' },
  remeasured: { colour: '#009e73', marker: 'square' },
}
/** Positions this near the sideways line count towards the sweet spot's width. */
const ON_LINE_M = 0.001

const KNOWN_METHODS = new Map<string, Pick<Method, 'label' | 'settings'>>([
  ...Object.entries(METHODS),
  [FEEDBACK_METHOD, { label: 'Feedback', settings: feedbackSettings }],
])

export function separationText({ separationDb }: Score): string {
  return separationDb === null ? 'unstable' : fixed(separationDb)
}

export function designSection({ rig, session }: ReportSources, scored: ScoredDesign): Html {
  const { design, scores } = scored
  const { band, sampleRateHz, latencySamples } = design
  const sources = design.sources.map(({ positionId, weight }) => {
    const name = session.positions.find(({ id }) => id === positionId)?.name ?? 'a deleted position'
    return weight === 1 ? name : `${name} (weight ${weight})`
  })
  const rows = scores.map((score) => [
    score.position.name,
    EVIDENCE_LABELS[score.evidence] + (score.take.origin === 'simulated' ? ', simulated' : ''),
    fixed(score.naturalDb),
    separationText(score),
    fixed(score.colourationDb),
    fixed(score.boostDb),
  ])
  const checks = scores.filter(({ evidence }) => evidence === 'remeasured')
  const lateral = lateralScores(scored)
  return markup`<h2 class="new-page">Design: ${design.name}${design.simulated && ' (simulated)'}</h2>
${design.method === FEEDBACK_METHOD && markup`<p>The figures are those of the closed loop, simulated on each plant. Exported filters are its feed-forward equivalent and have no feedback.</p>`}
${facts([
  ['System', rig.setup.systems.find(({ id }) => id === design.systemId)?.name],
  ['Method', KNOWN_METHODS.get(design.method)?.label ?? design.method],
  ['Made', timeOf(design.createdAt)],
  ['Band', `${band.lowHz} to ${band.highHz} Hz`],
  ['Length', `${design.taps} taps at ${sampleRateHz} Hz`],
  ['Latency', `${fixed((1000 * latencySamples) / sampleRateHz)} ms`],
  ['Designed on', sources.join(', ')],
  ['Target', design.target?.name],
  ['Sweet spot', sweetSpotText(lateral)],
])}<h3>Settings</h3>${facts(settingRows(design))}<h3>Results</h3>
${table(['Position', 'Basis', 'Natural (dB)', 'Separation (dB)', 'Colouration (dB)', 'Boost (dB)'], rows, 2)}
${findingsTable(checks.map(({ position, take }) => ({ label: `${position.name} (re-measured)`, take })))}
${[...nominalPlots(scored), ...(lateral.length > 0 ? [lateralPlot(lateral)] : [])].map(plot)}`
}

function settingRows(design: DesignRecord): [string, string][] {
  const method = KNOWN_METHODS.get(design.method)
  const described = method ? describeSettings(method.settings) : new Map<string, Setting>()
  return Object.entries(design.settings).map(([key, value]) => [
    described.get(key)?.label ?? key,
    settingText(value, described.get(key)),
  ])
}

function settingText(value: SettingValue, setting?: Setting): string {
  if (value === null) return 'automatic'
  if (typeof value === 'boolean') return value ? 'on' : 'off'
  if (typeof value === 'string') return (setting?.kind === 'choice' && setting.choices[value]) || value
  return `${Number(value.toPrecision(6))} ${setting?.kind === 'number' ? setting.unit : ''}`.replace('-', '−')
}

function nominalPlots({ design: { sampleRateHz }, nominal }: ScoredDesign): Plot[] {
  if (!nominal?.filters) return []
  const { score, plant, filters, remeasured } = nominal
  const ears = pairCascade(plant, filters)
  const basis = EVIDENCE_LABELS[score.evidence]
  const traces: Trace[] = [
    { ...NATURAL, points: separationPoints(plant, sampleRateHz) },
    { label: basis, colour: EVIDENCE_STYLES.design.colour, points: separationPoints(ears, sampleRateHz) },
  ]
  if (remeasured) {
    const { colour } = EVIDENCE_STYLES.remeasured
    traces.push({
      label: EVIDENCE_LABELS.remeasured,
      colour,
      dashes: '9 2',
      points: separationPoints(remeasured, sampleRateHz),
    })
  }
  return [
    frequencyPlot(`Separation at ${score.position.name}`, 'Separation (dB)', traces, sampleRateHz, Infinity),
    magnitudePlot(`From inputs to ears at ${score.position.name}, ${basis}`, ears, sampleRateHz),
    magnitudePlot('From inputs to loudspeakers', filters, sampleRateHz),
  ]
}

/** The scores on the sideways line through the nominal position, if there is more than one place on it. */
function lateralScores({ scores, nominal }: ScoredDesign): Score[] {
  if (!nominal) return []
  const centre = nominal.score.position
  const line = scores
    .filter(
      ({ position: { xM, zM, yawDeg } }) =>
        Math.hypot(xM - centre.xM, zM - centre.zM) < ON_LINE_M && yawDeg === centre.yawDeg,
    )
    .map((score) => ({ ...score, position: { ...score.position, yM: score.position.yM - centre.yM } }))
  return line.some(({ position }) => position.yM !== 0) ? line : []
}

function sweetSpotText(lateral: readonly Score[]): string | null {
  const predicted = lateral.filter(({ evidence }) => evidence !== 'remeasured')
  if (predicted.length < 2) return null
  const width = sweetSpotWidth(
    predicted.map(({ position, separationDb }) => ({
      yM: position.yM,
      figures: separationDb === null ? null : { separationDb },
    })),
    BETA_WIDTH,
  )
  const used = predicted.filter(({ evidence }) => evidence === 'design').length
  return `${widthText(width)} with ${criterionText(width)}, predicted on ${predicted.length} positions, ${used} of them design data`
}

function lateralPlot(scores: readonly Score[]): Plot {
  const pointsOf = (some: readonly Score[], figure: 'naturalDb' | 'separationDb'): [number, number][] =>
    some
      .flatMap((score): [number, number][] =>
        score[figure] === null ? [] : [[100 * score.position.yM, score[figure]]],
      )
      .sort(([a], [b]) => a - b)
  const traces = [
    { ...NATURAL, points: pointsOf(scores, 'naturalDb') },
    ...(Object.keys(EVIDENCE_STYLES) as Evidence[]).map((evidence) => ({
      label: EVIDENCE_LABELS[evidence],
      ...EVIDENCE_STYLES[evidence],
      points: pointsOf(
        scores.filter((score) => score.evidence === evidence),
        'separationDb',
      ),
    })),
  ].filter(({ points }) => points.length > 0)
  const points = traces.flatMap((trace) => trace.points)
  return {
    caption: 'Separation as the head moves sideways',
    x: axisFor(
      'Head to the left (cm)',
      points.map(([cm]) => cm),
      2,
    ),
    y: axisFor('Separation (dB)', [0, ...points.map(([, db]) => db)], 20),
    traces,
  }
}
