import { join, resolve } from 'node:path'
import { serviceUnit } from '#shared/export/service-unit'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { serviceSettings } from '#shared/playback/settings'
import { Refusal } from '#shared/refusal'
import { isBank } from '#shared/rig/design-kinds'
import { isSimulated } from '#shared/rig/setup'
import { parseSettings, type SettingValues } from '#shared/settings'
import { PACKAGE_ROOT } from '../../locations'
import type { RigStore } from '../../store/rig-store'
import { deviceOf } from '../device'
import { concernsAbout } from '../verify/concerns'
import type { JobOptions } from '../workers/pool'

/** The unit names this installation and the rig by their paths, and so follows later changes to device and ceiling. */
export async function exportService(
  store: RigStore,
  { id, settings }: { readonly id: string; readonly settings: SettingValues },
  control?: JobOptions,
): Promise<NamedBytes> {
  const [design, { setup, folder }] = [store.get('designs', id), store.rig]
  const { volumeDb } = parseSettings(serviceSettings, settings)
  if (isSimulated(setup))
    throw new Refusal(
      "This rig's device is simulated, so nothing would be heard. Choose a sound card in the Rig step.",
    )
  if (process.env.APPIMAGE)
    throw new Refusal(
      'An AppImage has no fixed place for a service to start from. Export this from an installation by npm.',
    )
  const command = [
    ...[process.execPath, join(PACKAGE_ROOT, 'bin', 'transaural.js'), 'play'],
    ...['--rig', resolve(folder), '--design', id, `--volume=${volumeDb}`],
    ...['--as-output', '--make-default', '--keep-going'],
    ...(isBank(design) && setup.tracker ? ['--tracker'] : []),
  ]
  return serviceUnit(command, [
    `Plays what other programs play through "${design.name}", on "${deviceOf(setup).outputDevice}".`,
    ...(await concernsAbout(store, design, null, control)),
  ])
}
