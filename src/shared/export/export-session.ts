import Papa from 'papaparse'
import { packText } from '../formats/byte-packing'
import { fileSafeName } from '../formats/file-name'
import { writeMat } from '../formats/mat-writer'
import type { NamedBytes } from '../formats/named-bytes'
import { writeSofa } from '../formats/sofa-writer'
import { writeWav } from '../formats/wav'
import type { Point, Pose } from '../geometry'
import { Refusal } from '../refusal'
import { commonRate } from '../signal/audio'
import { directPeakSample } from '../signal/gate'
import { lengthOf, loudspeakerCount, pathNames, pathsToAudio, type Plant } from '../signal/paths'
import type { Bundle } from './export-paths'
import { latencySentence, loudspeakerList, pathOrder, SIMULATED, withNote } from './note'
import { listed } from './routing'
import type { Written } from './target'
import { oneLine } from './text'

/** One loudspeaker system's plants at all positions of a session. */
export interface SessionSubject {
  readonly name: string
  readonly createdAt: string
  readonly simulated: boolean
  readonly loudspeakerNames?: readonly string[]
  readonly places: readonly Point[]
  readonly positions: readonly { readonly name: string; readonly pose: Pose; readonly set: Plant }[]
}

type SessionWriter = (
  session: SessionSubject,
  stem: string,
  facts: readonly string[],
) => Written | Promise<Written>

const poseRow = ({ xM, yM, zM, yawDeg }: Pose): number[] => [xM, yM, zM, yawDeg]

const asMat: SessionWriter = ({ positions }, stem, facts) => {
  const taps = Math.max(...positions.map(({ set }) => lengthOf(set)))
  const names = pathNames(positions[0].set).map((name) => `h_${name.toLowerCase()}`)
  const matrices = names.map((name, path) => {
    const values = new Float64Array(taps * positions.length)
    positions.forEach(({ set }, column) => values.set(set.paths.flat()[path], column * taps))
    return [name, { shape: [taps, positions.length], values }]
  })
  const bytes = writeMat({
    ...Object.fromEntries(matrices),
    fs: positions[0].set.sampleRateHz,
    positions: positions.map(({ pose }) => poseRow(pose)),
    position_names: positions.map(({ name }) => oneLine(name)).join('\n'),
    description: facts.join(' '),
  })
  const text = `${listed(names)} have a column for each position. positions has a row of x, y, z and yaw for each, and position_names a line.`
  return { files: [{ name: `${stem}.mat`, bytes }], steps: [{ text, command: `load('${stem}.mat')` }] }
}

const asSofa: SessionWriter = async (session, stem, facts) => {
  const text = 'Data.IR is M x R x N x E: head position, left and right ear, sample, loudspeaker.'
  const comment = [text, ...facts].join(' ')
  const bytes = await writeSofa({
    ...session,
    convention: 'GeneralFIR-E',
    title: oneLine(session.name),
    comment,
  })
  return {
    files: [{ name: `${stem}.sofa`, bytes }],
    steps: [
      { text: `The convention is GeneralFIR-E. ${text}`, command: `SOFAload('${stem}.sofa')` },
      'Players built on libmysofa take one loudspeaker to a measurement. For them, export one position.',
    ],
  }
}

const asWavs: SessionWriter = ({ positions }, stem) => {
  const wavs = positions.map(({ name, set }, index): NamedBytes => {
    const number = String(index + 1).padStart(String(positions.length).length, '0')
    return {
      name: `${stem}_${number}_${fileSafeName(name, 'position')}.wav`,
      bytes: writeWav(pathsToAudio(set)),
    }
  })
  const data = positions.map(({ name, pose }, index) => [wavs[index].name, oneLine(name), ...poseRow(pose)])
  const table = Papa.unparse(
    { fields: ['file', 'position', 'x_m', 'y_m', 'z_m', 'yaw_deg'], data },
    { escapeFormulae: true },
  )
  const index = { name: `${stem}_positions.csv`, bytes: packText(`${table}\r\n`) }
  return {
    files: [...wavs, index],
    steps: [
      `Each WAV holds ${listed(pathNames(positions[0].set))} of one position. ${index.name} says where the head was.`,
    ],
  }
}

export const SESSION_FORMATS = {
  wav: {
    label: 'WAV files',
    description: 'A file for each position, and a table of them.',
    write: asWavs,
  },
  mat: { label: 'MATLAB', description: 'One MAT file with a matrix for each path.', write: asMat },
  sofa: {
    label: 'SOFA',
    description: 'One AES69 file with the head positions and all loudspeakers.',
    write: asSofa,
  },
}
export type SessionFormat = keyof typeof SESSION_FORMATS
export const SESSION_FORMAT_NAMES = Object.keys(SESSION_FORMATS) as SessionFormat[]

/** The plants go out as they were measured: no resampling, gain or delay. */
export async function exportSession(session: SessionSubject, format: SessionFormat): Promise<Bundle> {
  const { name, positions, simulated } = session
  if (positions.length === 0)
    throw new Refusal(`"${name}" has no accepted take. Measure or import a position first.`)
  const sampleRateHz = commonRate(
    'The positions of one export',
    positions.map(({ set }) => set),
  )
  const [{ set: nominal }] = positions
  const cautions = simulated ? [SIMULATED] : []
  const facts = [
    `Loudspeaker-to-ear paths from Transaural Lab at ${sampleRateHz} Hz, as measured: gain 0 dB and delay 0 samples.`,
    latencySentence(directPeakSample(nominal), sampleRateHz),
    pathOrder(nominal),
    'Positions are in metres, with x forward, y to the left and z up. Yaw is in degrees to the left.',
    ...cautions,
    ...loudspeakerList(loudspeakerCount(nominal), session.loudspeakerNames),
    `Name: ${oneLine(name)}`,
  ]
  const stem = `${fileSafeName(name, 'session')}${simulated ? '-simulated' : ''}_${sampleRateHz}`
  const written = await SESSION_FORMATS[format].write(session, stem, facts)
  return { stem: `${stem}_${format}`, ...withNote(written, format, facts), facts, cautions }
}
