import { defaultBand, throughFigures } from '../evaluation/indices'
import type { Rig } from '../rig'
import { changesSinceTake } from '../rig/changes'
import { idsOf } from '../rig/loudspeakers'
import { type ListedTake, measuredPositions } from '../rig/queries'
import type { Session, Take } from '../rig/records'
import { firstArrivalSample } from '../signal/gate'
import type { Plant } from '../signal/paths'
import { ENVIRONMENTS } from '../simulation/scenes'
import { magnitudePlots, pathTraces } from './curves'
import { facts, fixed, type Html, markup, table, timeOf } from './html'
import { axisFor, plot, type Plot } from './plot'
import { centimetres } from './rig-section'
import type { ReportSources } from './sources'

const SHOWN_MS = { before: 1, after: 7 }

/** The takes that any system uses, in the order of the systems and then of the positions. */
export function takesInUse(rig: Rig, session: Session): ListedTake[] {
  const all = rig.setup.systems.flatMap(({ id }) => measuredPositions(rig, session, id))
  return [...new Map(all.map((each) => [each.take.id, each])).values()]
}

/** One section for each set-up that takes were made with, as they kept it. Later edits to the rig rewrite none of it. */
export function measurementSections(sources: ReportSources): Html {
  const { rig, session } = sources
  const inUse = takesInUse(rig, session)
  const groups = new Map<string, ListedTake[]>()
  for (const each of inUse) {
    const { loudspeakers, wiring, calibrations, scene } = each.take
    const setup = JSON.stringify([loudspeakers, wiring, calibrations, scene?.environment])
    groups.set(setup, [...(groups.get(setup) ?? []), each])
  }
  const missing = session.positions.filter((position) => !inUse.some((each) => each.position === position))
  const attempts = missing.flatMap((position) => {
    const take = rig.takes.findLast(({ positionId, kind }) => positionId === position.id && kind === 'plant')
    return take ? [{ label: `${position.name} (${take.status})`, take }] : []
  })
  return markup`${[...groups.values()].map((measured) => measurementSection(sources, measured))}
${missing.length > 0 && markup`<h2>Not measured</h2><p>No accepted take: ${missing.map(({ name }) => name).join(', ')}.</p>${findingsTable(attempts)}`}`
}

function measurementSection({ rig, responses }: ReportSources, measured: readonly ListedTake[]): Html {
  const [{ position, take }] = measured
  const names = take.loudspeakers.map(({ name }) => name)
  const system = rig.setup.systems.find(
    ({ loudspeakerIds }) => loudspeakerIds.join() === idsOf(take.loudspeakers).join(),
  )
  const changes = [...new Set(measured.flatMap((each) => changesSinceTake(rig, each.take)))]
  const band = defaultBand(Math.min(...measured.map((each) => each.take.sampleRateHz)))
  const rows = measured.map(({ position, take }) => [
    position.name,
    timeOf(take.createdAt),
    originOf(take),
    take.sampleRateHz,
    fixed(take.temperatureC),
    fixed(take.driftPpm),
    fixed(take.usableSeparationDb, 0),
    fixed(throughFigures(responses[take.id], band).effectiveDb),
  ])
  const findings = findingsTable(measured.map((each) => ({ label: each.position.name, take: each.take })))
  return markup`<h2>Measurements: ${system?.name ?? names.join(', ')}</h2>
${changes.length > 0 && markup`<p class="banner"><strong>Changed since these takes.</strong> ${changes.join(' ')}</p>`}
${setupOf(take)}
${table(['Position', 'Taken', 'Source', 'Rate (Hz)', 'Air (°C)', 'Drift (ppm)', 'Usable (dB)', 'No filters (dB)'], rows, 3)}
<p class="aside">“Usable” is the separation that the take’s own noise and errors allow. “No filters” is the effective separation of
plain stereo, from ${band.lowHz} to ${band.highHz} Hz.</p>
<h3>Findings</h3>${findings ?? markup`<p>None.</p>`}
${magnitudePlots(`Loudspeaker-to-ear paths at ${position.name}`, responses[take.id], names).map(plot)}
${impulsePlots(`Start of the impulse responses at ${position.name}`, responses[take.id], names).map(plot)}`
}

function setupOf({ loudspeakers, wiring, calibrations, scene }: Take): Html {
  const rows = loudspeakers.map(({ name, output, place }) => [name, output, ...centimetres(place)])
  return markup`${facts([
    ['Device', wiring && [...new Set([wiring.outputDevice, wiring.inputDevice])].join(' to ')],
    ['Audio API', wiring?.api],
    ['Ears', wiring && `inputs ${wiring.inputs.join(' and ')}`],
    ['Loopback', wiring && (wiring.loopbackInput === null ? 'none' : `input ${wiring.loopbackInput}`)],
    ['Calibration', calibrations.join(', ') || 'none'],
    ['Model', scene && ENVIRONMENTS[scene.environment].label],
  ])}${table(['Loudspeaker', 'Output', 'Forward (cm)', 'Left (cm)', 'Up (cm)'], rows)}`
}

function originOf({ origin, stimulus }: Take): string {
  if (!stimulus) return origin
  return `${origin}, ${stimulus.averages} × ${stimulus.sweepSeconds} s at ${fixed(stimulus.levelDb, 0)} dBFS`
}

/** Takes with the same finding share a row. */
function findingsTable(takes: readonly { label: string; take: Take }[]): Html | null {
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

function impulsePlots(caption: string, plant: Plant, loudspeakerNames: readonly string[]): Plot[] {
  const samplesPerMs = plant.sampleRateHz / 1000
  const min = Math.max(0, Math.round(firstArrivalSample(plant) / samplesPerMs - SHOWN_MS.before))
  const max = min + SHOWN_MS.before + SHOWN_MS.after
  const start = Math.floor(min * samplesPerMs)
  const groups = pathTraces(plant, loudspeakerNames, (samples) =>
    Array.from(samples.subarray(start, max * samplesPerMs), (value, n) => [
      (start + n) / samplesPerMs,
      value,
    ]),
  )
  return groups.map(({ suffix, traces }) => {
    const values = traces.flatMap(({ points }) => points.map(([, value]) => value))
    return {
      caption: caption + suffix,
      x: { label: 'Time (ms)', min, max },
      y: axisFor('Amplitude', [0, ...values], 1e-12),
      traces,
    }
  })
}
