import { asWiredNow } from '#shared/export/routing'
import { bankFileName } from '#shared/rig/design-kinds'
import { outputsOf } from '#shared/rig/loudspeakers'
import { formatAxes } from '#shared/tracker/calibration'
import type { DesignRecord } from '#shared/rig/records'
import type { Setup } from '#shared/rig/setup'
import { asPlayHearsIt, TRACKER_AXES, trackerSetupSchema } from '#shared/rig/tracker'

/** A tenth of a millimetre, which is finer than any tracker. */
const ORIGIN_DECIMALS = 4

/** The command that plays an exported bank as the rig would. The file holds neither outputs nor the tracker's set-up. */
export function playCommand(bank: DesignRecord, setup: Setup): string {
  const usual = trackerSetupSchema.parse({})
  const { input, calibration, following } = asPlayHearsIt(setup.tracker ?? usual)
  const outputs = outputsOf(asWiredNow(setup, bank.loudspeakers))
  const origin =
    calibration && TRACKER_AXES.map((axis) => Number(calibration.origin[axis].toFixed(ORIGIN_DECIMALS)))
  return [
    `transaural play music.wav --bank ${bankFileName(bank)} --api API --device NAME`,
    `--speakers ${outputs} --ceiling ${setup.levels.ceilingDb} --tracker ${input.protocol}`,
    input.port && `--tracker-port ${input.port}`,
    calibration && `--tracker-axes ${formatAxes(calibration.axes)} --tracker-origin ${origin}`,
    calibration?.scale && `--tracker-scale ${calibration.scale}`,
    ...(['smoothingMs', 'predictionMs'] as const).map(
      (key) => following[key] !== usual.following[key] && `--set ${key}=${following[key]}`,
    ),
  ]
    .filter(Boolean)
    .join(' ')
}
