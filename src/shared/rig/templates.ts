import { sweepSettings } from '../measurement/stimulus'
import { SIMULATED_DEVICE } from '../simulated-device'
import {
  type EnvironmentName,
  type PlacedLoudspeaker,
  type PresetName,
  SPEAKER_PRESETS,
} from '../simulation/scenes'
import { idsOf, pairNames } from './loudspeakers'
import { type DeviceChoice, type Setup, setupFields, SIMULATED_API } from './setup'
import { nameForAll } from './systems'

interface RigTemplate {
  readonly label: string
  readonly summary: string
  readonly simulated: boolean
  readonly environment: EnvironmentName
  /** Placements by system name. The pairs take the outputs in this order, and several also make one system together. */
  readonly systems: Readonly<Record<string, PresetName>>
  /** Single drivers, which take the outputs after the pairs. */
  readonly drivers?: readonly PlacedLoudspeaker[]
}

const car = { environment: 'car', systems: { Front: 'ceiling', Back: 'headrest' } } as const
const room = { environment: 'room', systems: { Main: 'stereo' } } as const

/** As seen from the left front seat: midranges and tweeters at the pillars, woofers in the doors. */
const ACTIVE_DRIVERS: readonly PlacedLoudspeaker[] = [
  { name: 'Left midrange', driver: 'midrange', place: { xM: 0.62, yM: 0.3, zM: -0.12 } },
  { name: 'Right midrange', driver: 'midrange', place: { xM: 0.62, yM: -1.01, zM: -0.12 } },
  { name: 'Left tweeter', driver: 'tweeter', place: { xM: 0.6, yM: 0.3, zM: -0.04 } },
  { name: 'Right tweeter', driver: 'tweeter', place: { xM: 0.6, yM: -1.01, zM: -0.04 } },
  { name: 'Left woofer', driver: 'woofer', place: { xM: 0.5, yM: 0.34, zM: -0.7 } },
  { name: 'Right woofer', driver: 'woofer', place: { xM: 0.5, yM: -1.05, zM: -0.7 } },
  { name: 'Subwoofer', driver: 'subwoofer', place: { xM: -1.3, yM: -0.35, zM: -0.7 } },
]

export const RIG_TEMPLATES = {
  'simulated-car': {
    ...car,
    label: 'Simulated car',
    summary:
      'KEMAR in a modelled cabin, with a ceiling and a headrest pair, apart and together. Needs no hardware.',
    simulated: true,
  },
  'simulated-active-car': {
    environment: 'car',
    systems: {},
    drivers: ACTIVE_DRIVERS,
    label: 'Simulated active car',
    summary:
      'KEMAR in a modelled cabin, with an output for each woofer, midrange and tweeter, and a subwoofer. Needs no hardware.',
    simulated: true,
  },
  'simulated-room': {
    ...room,
    label: 'Simulated room',
    summary: 'KEMAR in a modelled listening room, with a stereo pair at ±30°. Needs no hardware.',
    simulated: true,
  },
  car: {
    ...car,
    label: 'Car',
    summary:
      'Your sound card and dummy head, with a front and a back pair on four outputs, apart and together.',
    simulated: false,
  },
  room: {
    ...room,
    label: 'Listening room',
    summary: 'Your sound card and dummy head with one pair, or measurements that you import.',
    simulated: false,
  },
} as const satisfies Record<string, RigTemplate>
export type RigTemplateName = keyof typeof RIG_TEMPLATES
export const RIG_TEMPLATE_NAMES = Object.keys(RIG_TEMPLATES) as RigTemplateName[]

export const SIMULATED_DEVICE_CHOICE: DeviceChoice = {
  api: SIMULATED_API,
  inputDevice: SIMULATED_DEVICE.name,
  outputDevice: SIMULATED_DEVICE.name,
  sampleRateHz: 48000,
}

export function setupFromTemplate(templateName: RigTemplateName, name: string, makeId: () => string): Setup {
  const { simulated, environment, systems, drivers = [] }: RigTemplate = RIG_TEMPLATES[templateName]
  const pairs = Object.entries(systems)
  const inPairs = pairs.flatMap(([systemName, placement]) => {
    const { left, right } = SPEAKER_PRESETS[placement].speakers
    const names = pairNames(pairs.length > 1 ? systemName : null)
    return [left, right].map((place, side) => ({ name: names[side], place }))
  })
  const all = [...inPairs, ...drivers].map((each, n) => ({
    ...each,
    id: makeId(),
    output: n + 1,
    band: null,
  }))
  const ids = idsOf(all)
  // The pairs come first, because a command that names no system uses the first.
  const choices = pairs.map(([name], pair) => ({ name, loudspeakerIds: ids.slice(2 * pair, 2 * pair + 2) }))
  if (all.length > 2) choices.push({ name: nameForAll(all.length), loudspeakerIds: ids })
  const sweep = sweepSettings.parse({})
  return {
    name,
    notes: '',
    device: simulated ? SIMULATED_DEVICE_CHOICE : null,
    environment,
    tone: 'natural',
    loudspeakers: all,
    systems: choices.map((choice) => ({ ...choice, id: makeId(), levelDb: null })),
    ears: { left: { input: 1, calibrationId: null }, right: { input: 2, calibrationId: null } },
    reference: { input: 1, calibrationId: null },
    loopbackInput: null,
    // Nobody has to leave a simulated car.
    levels: setupFields.shape.levels.parse(simulated ? { countdownSeconds: 0 } : {}),
    // A simulated take of several pairs is kept as short as that of one, so that a first look is as quick.
    sweep: { ...sweep, averages: simulated ? Math.ceil((2 * sweep.averages) / all.length) : sweep.averages },
  }
}
