import { computed, type ComputedRef, type Ref, ref } from 'vue'
import { movesSinceTake } from '#shared/rig/changes'
import { inUseSince, takesOf } from '#shared/rig/queries'
import type { Position, Take } from '#shared/rig/records'
import type { System } from '#shared/rig/setup'
import { widestSystem } from '#shared/rig/systems'
import { selection, useRig } from '../stores/rig'

/** One thing to measure with each system: a head position, or the reference with the head away. */
export interface Stop {
  readonly key: string
  readonly name: string
  readonly kind: 'plant' | 'reference'
  readonly position: Position
}

export interface Wizard {
  readonly stops: ComputedRef<Stop[]>
  readonly stop: ComputedRef<Stop | undefined>
  readonly stopKey: Ref<string>
  /** Whether the head stays put until every system is measured there. */
  readonly allSystems: Ref<boolean>
  /** What the next take sweeps: with `allSystems`, the widest system that includes the selected one. */
  readonly swept: ComputedRef<System>
  /** The newest take there that was not rejected. */
  takeAt(stop: Stop, systemId: string): Take | undefined
  isDone(stop: Stop, systemId: string): boolean
  /** How the position or the swept loudspeakers have been moved since the accepted take there. */
  movesAt(stop: Stop): string[]
  /** The next position and system without an accepted take, or else a later one that is out of date. */
  readonly next: ComputedRef<{ stop: Stop; systemId: string } | undefined>
  goOn(): void
}

const allSystems = ref(true)

/** Where the wizard stands follows from the stored takes alone, so it resumes after any interruption. */
export function useWizard(kind: Stop['kind']): Wizard {
  const rig = useRig()
  const stops = computed(() => {
    const positions = rig.session?.positions ?? []
    return kind === 'plant'
      ? positions.map((position) => ({ key: position.id, name: position.name, kind, position }))
      : positions
          .slice(0, 1)
          .map((position) => ({ key: position.id, name: 'Free-field reference', kind, position }))
  })

  const takesAt = ({ position }: Stop, systemId: string): Take[] =>
    rig.session
      ? takesOf(rig.rig, rig.session, systemId).filter(
          (take) => take.kind === kind && take.positionId === position.id,
        )
      : []
  const takeAt = (stop: Stop, systemId: string): Take | undefined =>
    takesAt(stop, systemId)
      .sort((a, b) => Date.parse(inUseSince(a)) - Date.parse(inUseSince(b)))
      .findLast(({ status }) => status !== 'rejected')
  const isDone = (stop: Stop, systemId: string): boolean =>
    takesAt(stop, systemId).some(({ status }) => status === 'accepted')

  const swept = computed(() => (allSystems.value ? widestSystem(rig.setup, rig.system) : rig.system))
  function movesAt(stop: Stop): string[] {
    const take = takeAt(stop, swept.value.id)
    return take?.status === 'accepted' ? movesSinceTake(rig.rig, take, swept.value.loudspeakerIds) : []
  }

  const stopKey = selection(() => stops.value.map(({ position }) => position), 0)
  const stop = computed(() => stops.value.find(({ key }) => key === stopKey.value))

  const next = computed(() => {
    const systemIds = allSystems.value
      ? rig.setup.systems.map((each) => widestSystem(rig.setup, each).id)
      : [rig.systemId]
    const from = Math.max(
      0,
      stops.value.findIndex(({ key }) => key === stopKey.value),
    )
    const unmeasured = [...stops.value.slice(from), ...stops.value.slice(0, from)]
      .flatMap((each) => systemIds.map((systemId) => ({ stop: each, systemId })))
      .find((place) => !isDone(place.stop, place.systemId))
    const outdated = stops.value.slice(from + 1).find((each) => movesAt(each).length > 0)
    return unmeasured ?? (outdated && { stop: outdated, systemId: swept.value.id })
  })

  function goOn(): void {
    if (!next.value) return
    if (next.value.systemId !== swept.value.id) rig.systemId = next.value.systemId
    stopKey.value = next.value.stop.key
  }

  const undecided = stops.value.find((each) => takeAt(each, swept.value.id)?.status === 'pending')
  if (undecided) stopKey.value = undecided.key
  else if (stops.value.some((each) => isDone(each, swept.value.id)) && movesAt(stops.value[0]).length === 0)
    goOn()

  return { stops, stop, stopKey, allSystems, swept, takeAt, isDone, movesAt, next, goOn }
}
