import { criterionText, widthText } from '../evaluation/sweet-spot'
import { changesSinceTake, designAirC } from '../rig/changes'
import { isLoop, kindOf } from '../rig/design-kinds'
import type { DesignRecord } from '../rig/records'
import { shiftedAirNote, verdictSentence } from '../rig/verification'
import { seatedLines } from '../scoring/seated-text'
import { describeSettings, type Setting, type SettingValue } from '../settings'
import { designPlots } from './design-plots'
import { facts, fixed, type Html, markup, table, timeOf } from './html'
import { plot } from './plot'
import { type Result, resultsOf, separationText } from './results'
import type { ReportedDesign, ReportSources } from './sources'

const RESULT_HEADINGS = [
  'Position',
  'Basis',
  'No filters (dB)',
  'Effective (dB)',
  'Weakest band (dB)',
  'at (Hz)',
  'β (dB)',
  'Colouration (dB)',
  'Boost (dB)',
]

export function designSection(sources: ReportSources, reported: ReportedDesign): Html {
  const { rig, session } = sources
  const results = resultsOf(rig, reported)
  const { design, assessment, scored, unscored, concerns } = reported
  const { band, sampleRateHz, latencySamples } = design
  const positions = design.sources.map(
    ({ name, weight }) => (name ?? 'a deleted position') + (weight === 1 ? '' : ` (weight ${weight})`),
  )
  const airC = designAirC(design)
  const width = assessment?.width
  const designData = results.filter(({ evidence }) => evidence === 'design').length
  const remarks = [
    kindOf(design).scoredRemark,
    shiftedAirNote(
      design,
      scored.map(({ take }) => take),
    ),
    unscored.length > 0 &&
      `Not scored, as their takes have another sample rate: ${unscored.map(({ position }) => position.name).join(', ')}.`,
  ]
  return markup`<h2 class="new-page">Design: ${design.name}${design.simulated && ' (simulated)'}</h2>
${concerns.length > 0 && markup`<p class="banner"><strong>Known against it.</strong> ${concerns.join(' ')}</p>`}
${seatedLines(assessment?.seated ?? null).map((line) => markup`<p><strong>${line}</strong></p>`)}
${remarks.map((remark) => remark && markup`<p>${remark}</p>`)}
${facts([
  ['System', rig.setup.systems.find(({ id }) => id === design.systemId)?.name],
  ['Loudspeakers', loudspeakerLines(design)],
  ['Method', kindOf(design).label],
  ['Made', timeOf(design.createdAt)],
  [
    'In the session',
    design.sessionId !== session.id &&
      (rig.sessions.find(({ id }) => id === design.sessionId)?.name ?? 'deleted'),
  ],
  ['For air at', airC !== null && `${fixed(airC)} °C`],
  ['Band', `${band.lowHz} to ${band.highHz} Hz`],
  ['Length', `${design.taps} taps at ${sampleRateHz} Hz`],
  ['Latency', `${fixed((1000 * latencySamples) / sampleRateHz)} ms`],
  ['Headroom', typeof assessment?.headroomDb === 'number' && `${fixed(assessment.headroomDb)} dB`],
  ['Designed on', positions.join(', ')],
  ['Target', design.target?.name],
  [
    'Measured head, sideways',
    width &&
      `${widthText(width)} with ${criterionText(width)}, predicted on ${scored.length} positions, ${designData} of them design data`,
  ],
])}<h3>Settings as they took effect</h3>${facts(settingRows(design))}<h3>Results</h3>
${results.length > 0 ? table(RESULT_HEADINGS, results.map(resultRow), 2) : markup`<p>This session has no take of its loudspeakers.</p>`}
<h3>Verification</h3>${verificationList(sources, reported)}
${designPlots(sources, reported, results).map(plot)}`
}

/** A usable band is given only where it kept a loudspeaker out of part of the design's. */
function loudspeakerLines({ loudspeakers, usableBands, roles, band }: DesignRecord): Html[] {
  return loudspeakers.map(({ name }, index) => {
    const { lowHz, highHz } = usableBands?.[index] ?? band
    const narrower = lowHz > band.lowHz || highHz < band.highHz
    return markup`<div>${name}${roles && roles.length > 2 && `, role ${roles[index]}`}${narrower && ` (${Math.round(lowHz)} to ${Math.round(highHz)} Hz)`}</div>`
  })
}

function resultRow(result: Result): (string | number)[] {
  const { position, basis, figures } = result
  return [
    position.name,
    basis,
    fixed(figures?.naturalEffectiveDb),
    separationText(result),
    fixed(figures?.weakestBandDb),
    fixed(figures && Number(figures.weakestBandHz.toPrecision(2)), 0),
    ...[figures?.separationDb, figures?.colourationDb, figures?.boostDb].map((db) => fixed(db)),
  ]
}

function verificationList({ rig }: ReportSources, { checks }: ReportedDesign): Html {
  if (checks.length === 0)
    return markup`<p>Nothing has been measured through these filters in this session.</p>`
  const rows = checks.map(({ position, take, verification }) => {
    const changes = changesSinceTake(rig, take)
    return [
      position.name,
      timeOf(take.createdAt),
      markup`${changes.length > 0 && markup`<p><strong>Out of date.</strong> ${changes.join(' ')}</p>`}<p class="${changes.length === 0 && verification.verdict}">${verdictSentence(verification)}</p>${verification.findings.map(({ message }) => markup`<p>${message}</p>`)}`,
    ]
  })
  return table(['Position', 'Taken', 'Verdict'], rows, 3)
}

/** A design from the first release kept only what was asked for, beside its band and its length. */
function settingRows({ method, settings, resolved, band, taps }: DesignRecord): [string, string][] {
  const described = describeSettings(kindOf({ method }).settings)
  const effective: Record<string, SettingValue> = resolved ?? (isLoop({ method }) ? {} : { ...band, taps })
  return Object.entries(settings).map(([key, asked]) => {
    const setting = described.get(key)
    const [askedText, usedText] = [asked, key in effective ? effective[key] : asked].map((value) =>
      settingText(value, setting),
    )
    const remark = asked === null ? 'automatic' : `asked for ${askedText}`
    return [setting?.label ?? key, askedText === usedText ? usedText : `${usedText} (${remark})`]
  })
}

function settingText(value: SettingValue, setting?: Setting): string {
  if (value === null) return 'automatic'
  if (typeof value === 'boolean') return value ? 'on' : 'off'
  if (typeof value === 'string') return (setting?.kind === 'choice' && setting.choices[value]) || value
  return `${Number(value.toPrecision(Number.isInteger(value) ? 9 : 4))} ${setting?.kind === 'number' ? setting.unit : ''}`
    .trim()
    .replace('-', '−')
}
