import { defaultBand, earLevels, evaluationSize } from '../evaluation/indices'
import { type MeasuredPosition, measuredPositions, takesOf } from '../rig/queries'
import type { Take } from '../rig/records'
import type { System } from '../rig/setup'
import { firstArrivalSample } from '../signal/gate'
import { pairMatrix, pairPaths, PATH_NAMES } from '../signal/pair'
import { type PairSpectra, pairSpectraOf } from '../signal/pair-spectra'
import { lengthOf, type Plant } from '../signal/paths'
import { magnitudePlot, PATH_STYLES } from './curves'
import { fixed, type Html, markup, table, timeOf } from './html'
import { axisFor, plot, type Plot } from './plot'
import type { ReportSources } from './sources'

const SHOWN_MS = { before: 1, after: 7 }

const spectraFor = (plant: Plant): PairSpectra => pairSpectraOf(plant, evaluationSize(0, lengthOf(plant)))

export function measurementSection(sources: ReportSources, system: System): Html {
  const { rig, session, responses } = sources
  const measured = measuredPositions(rig, session, system.id)
  const heading = markup`<h2>Measurements: ${system.name}</h2>\n`
  if (measured.length === 0)
    return markup`${heading}<p>No position has an accepted take.</p>${findings(sources, system, measured)}`
  const [{ position, take }] = measured
  const plant = responses[take.id]
  const band = defaultBand(Math.min(...measured.map((each) => each.take.sampleRateHz)))
  const rows = measured.map(({ position, take }) => [
    position.name,
    timeOf(take.createdAt),
    originOf(take),
    take.sampleRateHz,
    fixed(take.driftPpm),
    fixed(earLevels(pairMatrix(spectraFor(responses[take.id])), take.sampleRateHz, band).separationDb),
  ])
  const missing = session.positions.filter((each) => !measured.some(({ position }) => position === each))
  return markup`${heading}${table(['Position', 'Taken', 'Source', 'Rate (Hz)', 'Drift (ppm)', 'Natural separation (dB)'], rows, 3)}
<p class="aside">Natural separation is that of the take itself, with no filters, from ${band.lowHz} to ${band.highHz} Hz.
${missing.length > 0 && `Not measured: ${missing.map(({ name }) => name).join(', ')}.`}</p>
${findings(sources, system, measured)}
${plot(magnitudePlot(`Loudspeaker-to-ear paths at ${position.name}`, spectraFor(plant), plant.sampleRateHz))}
${plot(impulsePlot(`Start of the impulse responses at ${position.name}`, plant))}`
}

function originOf({ origin, stimulus }: Take): string {
  if (!stimulus) return origin
  return `${origin}, ${stimulus.averages} × ${stimulus.sweepSeconds} s at ${fixed(stimulus.levelDb, 0)} dBFS`
}

/** Of the takes that the report rests on, and of the last attempt where a position has none. */
function findings(
  { rig, session }: ReportSources,
  system: System,
  measured: readonly MeasuredPosition[],
): Html {
  const attempts = takesOf(rig, session, system.id).filter(({ kind }) => kind === 'plant')
  const takes = session.positions.flatMap((position) => {
    const take =
      measured.find((each) => each.position === position)?.take ??
      attempts.findLast(({ positionId }) => positionId === position.id)
    return take
      ? [{ label: take.status === 'accepted' ? position.name : `${position.name} (${take.status})`, take }]
      : []
  })
  return takes.length > 0
    ? markup`<h3>Findings</h3>${findingsTable(takes) ?? markup`<p>None.</p>`}`
    : markup``
}

/** Takes with the same finding share a row. */
export function findingsTable(takes: readonly { label: string; take: Take }[]): Html | null {
  const rows = new Map<string, { labels: string[]; severity: string; message: string }>()
  for (const { label, take } of takes) {
    for (const { severity, message } of take.findings) {
      rows.set(message, { labels: [...(rows.get(message)?.labels ?? []), label], severity, message })
    }
  }
  const cells = [...rows.values()].map(({ labels, severity, message }) => [
    labels.join(', '),
    markup`<span class="${severity}">${severity}</span>`,
    message,
  ])
  return cells.length > 0 ? table(['Position', 'Severity', 'Finding'], cells, 3) : null
}

function impulsePlot(caption: string, plant: Plant): Plot {
  const samplesPerMs = plant.sampleRateHz / 1000
  const min = Math.max(0, Math.round(firstArrivalSample(plant) / samplesPerMs - SHOWN_MS.before))
  const max = min + SHOWN_MS.before + SHOWN_MS.after
  const start = Math.floor(min * samplesPerMs)
  const traces = PATH_NAMES.map((name) => ({
    label: name,
    ...PATH_STYLES[name],
    points: Array.from(
      pairPaths(plant)[name].subarray(start, max * samplesPerMs),
      (value, n) => [(start + n) / samplesPerMs, value] as const,
    ),
  }))
  const values = traces.flatMap(({ points }) => points.map(([, value]) => value))
  return {
    caption,
    x: { label: 'Time (ms)', min, max },
    y: axisFor('Amplitude', [0, ...values], 1e-12),
    traces,
  }
}
