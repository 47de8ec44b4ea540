import { computed, reactive, ref, watch } from 'vue'
import { movesSinceTake } from '#shared/rig/changes'
import { inUseSince, takesOf } from '#shared/rig/queries'
import type { Position, Take } from '#shared/rig/records'
import type { System } from '#shared/rig/setup'
import { widestSystem } from '#shared/rig/systems'
import { useNavigation } from '../stores/navigation'
import { selection, useRig } from '../stores/rig'

/** One thing to measure: a head position, or the reference with the head away. */
export interface Stop extends Position {
  /** The newest take there that was not rejected. */
  readonly take: Take | undefined
  readonly isDone: boolean
  /** How the position or the swept loudspeakers have been moved since the accepted take there. */
  readonly moves: readonly string[]
}

interface Wizard {
  readonly stops: readonly Stop[]
  readonly stop: Stop | undefined
  stopId: string
  /** Whether the head stays put until every system is measured there. */
  allSystems: boolean
  /** What the next take sweeps: with `allSystems`, the widest system that includes the selected one. */
  readonly swept: System
  /** The next position and system without an accepted take, or else a later one that is out of date. */
  readonly next: { stop: Stop; systemId: string } | undefined
  goOn(): void
}

const allSystems = ref(true)

/** Where the wizard stands follows from the stored takes alone, so it resumes after any interruption. */
export function useWizard(kind: Take['kind']): Wizard {
  const rig = useRig()
  const isInspecting = (): boolean => useNavigation().view === 'inspect'
  const swept = computed(() => (allSystems.value ? widestSystem(rig.setup, rig.system) : rig.system))

  const takesAt = ({ id }: Position, systemId: string): Take[] =>
    (rig.session ? takesOf(rig.rig, rig.session, systemId) : []).filter(
      (take) => take.kind === kind && take.positionId === id,
    )
  const isDone = (position: Position, systemId: string): boolean =>
    takesAt(position, systemId).some(({ status }) => status === 'accepted')

  function stopAt(position: Position): Stop {
    const take = takesAt(position, swept.value.id)
      .sort((a, b) => Date.parse(inUseSince(a)) - Date.parse(inUseSince(b)))
      .findLast(({ status }) => status !== 'rejected')
    const moves = take?.status === 'accepted' ? movesSinceTake(rig.rig, take, swept.value.loudspeakerIds) : []
    return { ...position, take, moves, isDone: isDone(position, swept.value.id) }
  }
  const stops = computed(() => {
    const all = (rig.session?.positions ?? []).map(stopAt)
    return kind === 'plant'
      ? all
      : all.slice(0, 1).map((first) => ({ ...first, name: 'Free-field reference' }))
  })
  const stopId = selection(() => stops.value, 0)
  const stop = computed(() => stops.value.find(({ id }) => id === stopId.value))

  const next = computed(() => {
    const systemIds = allSystems.value
      ? rig.setup.systems.map((each) => widestSystem(rig.setup, each).id)
      : [rig.systemId]
    const from = stops.value.findIndex(({ id }) => id === stopId.value)
    const unmeasured = [...stops.value.slice(from), ...stops.value.slice(0, from)]
      .flatMap((each) => systemIds.map((systemId) => ({ stop: each, systemId })))
      .find((place) => !isDone(place.stop, place.systemId))
    const outdated = stops.value.slice(from + 1).find(({ moves }) => moves.length > 0)
    return unmeasured ?? (outdated && { stop: outdated, systemId: swept.value.id })
  })

  function goOn(): void {
    if (!next.value) return
    const { stop, systemId } = next.value
    if (systemId !== swept.value.id) rig.systemId = systemId
    stopId.value = stop.id
  }

  const undecided = stops.value.find(({ take }) => take?.status === 'pending')
  const isUnderWay = stops.value.some((each) => each.isDone) && stops.value[0].moves.length === 0
  if (isInspecting()) stopId.value = rig.positionId
  else if (undecided) stopId.value = undecided.id
  else if (isUnderWay && next.value) goOn()
  else if (isUnderWay) stopId.value = rig.positionId

  // The plots share their position with Design and Verify, and open on it if this stop has nothing to show.
  watch([isInspecting, stopId], ([inspects], [inspected]) => {
    if (!inspects || !stop.value) return
    if (isDone(stop.value, rig.systemId)) rig.positionId = stopId.value
    else if (!inspected && !stop.value.take) stopId.value = rig.positionId
  })

  return reactive({ stops, stop, stopId, allSystems, swept, next, goOn })
}
