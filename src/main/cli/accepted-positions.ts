import { Refusal } from '#shared/refusal'
import { measuredPositions } from '#shared/rig/queries'
import { whyNotCombined } from '#shared/rig/systems'
import type { RigSelection } from './rig-options'
import { printWarnings } from './warnings'

/** The selection's positions that have an accepted take. There is at least one. */
export function acceptedPositions(
  { store, session, system }: RigSelection,
  loudspeakerIds: readonly string[] = system.loudspeakerIds,
): ReturnType<typeof measuredPositions> {
  const measured = measuredPositions(store.rig, session, loudspeakerIds)
  if (measured.length === 0) {
    const reason = whyNotCombined(store.rig, session, { loudspeakerIds }) ?? ''
    throw new Refusal(
      `Session "${session.name}" has no accepted take for system "${system.name}". ${reason}`.trim(),
    )
  }
  const [nominal] = session.positions
  if (measured[0].position !== nominal) {
    printWarnings([
      `"${nominal.name}" has no accepted take, so "${measured[0].position.name}" stands in as the nominal position.`,
    ])
  }
  return measured
}
