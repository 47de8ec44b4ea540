import type { Point } from '../geometry'
import type { Rig } from '../rig'
import type { Session } from '../rig/records'
import { isSimulated, loudspeakersOf, type Setup } from '../rig/setup'
import { ENVIRONMENTS } from '../simulation/scenes'
import { facts, fixed, type Html, markup, table } from './html'

const centimetres = ({ xM, yM, zM }: Point): string[] => [xM, yM, zM].map((metres) => fixed(100 * metres))

export function rigSection({ setup, curves }: Rig): Html {
  const { device, ears, loopbackInput, systems, notes } = setup
  const microphone = ({ input, calibrationId }: Setup['reference']): string => {
    const calibration = curves.find(({ id }) => id === calibrationId)
    return `input ${input}, ${calibration ? `calibrated by ${calibration.name}` : 'no calibration'}`
  }
  const speakers = systems.flatMap((system) =>
    loudspeakersOf(setup, system).map(({ name, output, place }) => [
      system.name,
      name,
      output,
      ...centimetres(place),
    ]),
  )
  return markup`<h2>Rig</h2>
${facts([
  ['Device', device ? [...new Set([device.outputDevice, device.inputDevice])].join(' to ') : 'none chosen'],
  ['Audio API', device && `${device.api}, ${device.sampleRateHz} Hz`],
  ['Left ear', microphone(ears.left)],
  ['Right ear', microphone(ears.right)],
  ['Loopback', loopbackInput === null ? 'none' : `input ${loopbackInput}`],
  ['Model', isSimulated(setup) && ENVIRONMENTS[setup.environment].label],
])}${table(['System', 'Loudspeaker', 'Output', 'Forward (cm)', 'Left (cm)', 'Up (cm)'], speakers, 2)}
${notes.trim() && markup`<h3>Notes</h3><p class="notes">${notes}</p>`}`
}

export function positionsSection({ positions }: Session): Html {
  const rows = positions.map((position) => [position.name, ...centimetres(position), fixed(position.yawDeg)])
  return markup`<h2>Head positions</h2>
${table(['Position', 'Forward (cm)', 'Left (cm)', 'Up (cm)', 'Turned left (°)'], rows)}`
}
