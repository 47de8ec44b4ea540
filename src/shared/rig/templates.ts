import { sweepSettings } from '../measurement/stimulus'
import { SIMULATED_DEVICE } from '../simulated-device'
import { type EnvironmentName, type PresetName, SPEAKER_PRESETS } from '../simulation/scenes'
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
}

const car = { environment: 'car', systems: { Front: 'ceiling', Back: 'headrest' } } as const
const room = { environment: 'room', systems: { Main: 'stereo' } } as const

export const RIG_TEMPLATES = {
  'simulated-car': {
    ...car,
    label: 'Simulated car',
    summary:
      'KEMAR in a modelled cabin, with a ceiling and a headrest pair, apart and together. Needs no hardware.',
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
  const { simulated, environment, systems }: RigTemplate = RIG_TEMPLATES[templateName]
  const pairs = Object.entries(systems).map(([systemName, placement], pair, entries) => {
    const { left, right } = SPEAKER_PRESETS[placement].speakers
    const names = pairNames(entries.length > 1 ? systemName : null)
    const loudspeakers = [left, right].map((place, side) => ({
      id: makeId(),
      name: names[side],
      output: 2 * pair + side + 1,
      place,
      band: null,
    }))
    return { systemName, loudspeakers }
  })
  const sweep = sweepSettings.parse({})
  const all = pairs.flatMap(({ loudspeakers }) => loudspeakers)
  // The pairs come first, because a command that names no system uses the first.
  const choices =
    pairs.length > 1 ? [...pairs, { systemName: nameForAll(all.length), loudspeakers: all }] : pairs
  return {
    name,
    notes: '',
    device: simulated ? SIMULATED_DEVICE_CHOICE : null,
    environment,
    loudspeakers: all,
    systems: choices.map(({ systemName, loudspeakers }) => ({
      id: makeId(),
      name: systemName,
      loudspeakerIds: idsOf(loudspeakers),
      levelDb: null,
    })),
    ears: { left: { input: 1, calibrationId: null }, right: { input: 2, calibrationId: null } },
    reference: { input: 1, calibrationId: null },
    loopbackInput: null,
    // Nobody has to leave a simulated car.
    levels: setupFields.shape.levels.parse(simulated ? { countdownSeconds: 0 } : {}),
    // A simulated take of several pairs is kept as short as that of one, so that a first look is as quick.
    sweep: { ...sweep, averages: simulated ? Math.ceil(sweep.averages / pairs.length) : sweep.averages },
  }
}
