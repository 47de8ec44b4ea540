import { seatText } from '../design/seat/settings'
import { changesSinceTake } from '../rig/changes'
import { sweetSpotText } from '../scoring/seated-text'
import { designSection } from './design-section'
import { type Content, fixed, type Html, markup, table, timeOf } from './html'
import { measurementSections } from './measurement-section'
import { type Result, resultsOf, separationText } from './results'
import { notesSection, positionsSection } from './rig-section'
import type { ReportedDesign, ReportSources } from './sources'
import { STYLE } from './style'

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
const SUMMARY_HEADINGS = [
  'Design',
  'System',
  'Basis',
  'Verdict',
  'Positions',
  'Effective, highest (dB)',
  'Lowest (dB)',
  'Weakest band (dB)',
]

/** One page with no script that needs no other file. */
export function renderReport(sources: ReportSources): string {
  const { rig, session, createdAt, designs, responses } = sources
  const simulated =
    rig.takes.some(({ id, origin }) => origin === 'simulated' && id in responses) ||
    designs.some(({ design }) => design.simulated)
  const summary = designs.flatMap((reported) => summaryRows(sources, reported))
  return markup`<!doctype html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${rig.setup.name}: ${session.name}${simulated && ' (simulated)'}</title>
${STYLE}
</head>
<body><main>
<p class="aside">Crosstalk-cancellation report · Transaural Lab · ${timeOf(createdAt)}</p>
<h1>${rig.setup.name}</h1>
<p class="subtitle">${session.name}${session.temperatureC !== null && `, air at ${fixed(session.temperatureC)} °C`}</p>
${simulated && markup`<p class="banner"><strong>Simulated.</strong> What is marked as simulated here comes from a model, not from a measurement.</p>`}
${summary.length > 0 && markup`<h2>Summary</h2>${seatedSummary(sources)}<h3>The measured head</h3>${table(SUMMARY_HEADINGS, summary, 4)}`}
${DEFINITIONS}
${notesSection(sources)}${positionsSection(session)}
${measurementSections(sources)}
${designs.map((reported) => designSection(sources, reported))}
</main></body>
</html>
`.markup
}

const SEATED_HEADINGS = [
  'Design',
  'A model of',
  'Sweet spot',
  'Seated (dB)',
  'Plain stereo (dB)',
  'Measured head (dB)',
]

function seatedSummary({ designs }: ReportSources): Content {
  const rows = designs.flatMap(({ design, assessment }) => {
    if (!assessment?.seated) return []
    const { seated, indices } = assessment
    const levelsDb = [seated.effectiveDb, seated.naturalEffectiveDb, indices[0]?.effectiveDb]
    const name = `${design.name}, ${design.loudspeakers.length} loudspeakers`
    return [[name, seatText(seated), sweetSpotText(seated), ...levelsDb.map((db) => fixed(db))]]
  })
  return rows.length > 0 && markup`<h3>What a seated listener gets</h3>${table(SEATED_HEADINGS, rows, 3)}`
}

/** One row for each basis, so that a ceiling is never mixed with a result. A take that failed has a row of its own. */
function summaryRows({ rig }: ReportSources, reported: ReportedDesign): Content[][] {
  const { design, checks } = reported
  const results = resultsOf(rig, reported)
  const system = rig.setup.systems.find(({ id }) => id === design.systemId)?.name ?? ''
  const effectiveDb = ({ figures }: Result): number => figures?.effectiveDb ?? -Infinity
  const verdictsOf = (some: ReportedDesign['checks']): Html[] => {
    const current = some.filter(({ take }) => changesSinceTake(rig, take).length === 0)
    const verdicts = [...new Set(current.map(({ verification }) => verification.verdict))]
    return verdicts.map((verdict) => markup`<span class="${verdict}">${verdict}</span> `)
  }
  const rows = [...new Set(results.map(({ basis }) => basis))].map((basis) => {
    const rising = results
      .filter((result) => result.basis === basis)
      .sort((a, b) => effectiveDb(a) - effectiveDb(b))
    const weakest = rising.flatMap(({ figures }) => figures?.weakestBandDb ?? [])
    return [
      design.name,
      system,
      basis,
      verdictsOf(checks.filter((check) => rising.some(({ take }) => take.id === check.take.id))),
      rising.length,
      separationText(rising[rising.length - 1]),
      separationText(rising[0]),
      fixed(weakest.length > 0 ? Math.min(...weakest) : null),
    ]
  })
  const lost = checks.filter(({ verification }) => !verification.measured)
  return lost.length > 0
    ? [
        ...rows,
        [design.name, system, 'could not be re-measured', verdictsOf(lost), lost.length, '–', '–', '–'],
      ]
    : rows
}

const DEFINITIONS: Html = markup`<p class="aside"><strong>Effective separation</strong> is the mean, over the third octaves of the band and both
inputs, of the other ear's power over the intended ear's, given as dB of separation. <strong>Seated separation</strong> also averages that
crosstalk over the poses of a seated head, and for “anyone” over people. It comes from a model, and the spreads are standard
deviations. The <strong>weakest band</strong> is the worst of
those third octaves. <strong>β</strong> averages decibels instead, as the papers do, so deep nulls raise it. A figure predicted on
design data is a ceiling, since the filters were fitted to that very take. One on a position left out shows what head movement
costs, and a re-measured one is the result. <strong>Colouration</strong> is the standard deviation of the level at the intended ear.
<strong>Headroom</strong> is the attenuation that keeps full-scale tones from clipping, and <strong>boost</strong> the filters' peak gain
at equal loudness. Path XY runs from source X to destination Y.</p>`
