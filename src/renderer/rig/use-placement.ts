import { computed, type ComputedRef, onScopeDispose, type Ref, ref, shallowRef, watch } from 'vue'
import type { Point } from '#shared/geometry'
import { type Scene, sceneProblem } from '#shared/simulation/scenes'
import { edit } from '../lab/edit'
import { useRig } from '../stores/rig'

/** A drag is stored once it has rested for this long. */
const SETTLE_MS = 250

export interface Placement {
  /** What is on the screen, even in the middle of a drag. */
  readonly scene: ComputedRef<Scene>
  /** What the rig holds. */
  readonly stored: ComputedRef<Scene>
  /** Why the last move was not made. */
  readonly refusal: Readonly<Ref<string | null>>
  /** Moves the loudspeakers that have these indices in the system. */
  place(moves: ReadonlyMap<number, Point>): void
}

/** The selected system's loudspeakers, for editing. */
export function usePlacement(): Placement {
  const rig = useRig()
  /** The places that are not stored yet, by loudspeaker id. */
  const draft = shallowRef<ReadonlyMap<string, Point> | null>(null)
  const refusal = ref<string | null>(null)
  let timer: ReturnType<typeof setTimeout> | undefined

  const sceneWith = (places: typeof draft.value): Scene => ({
    environment: rig.setup.environment,
    loudspeakers: rig.loudspeakers.map(({ id, name, driver, place }) => ({
      name,
      driver,
      place: places?.get(id) ?? place,
    })),
  })
  const stored = computed(() => sceneWith(null))
  const scene = computed(() => sceneWith(draft.value))

  async function store(): Promise<void> {
    clearTimeout(timer)
    const pending = draft.value
    if (pending) {
      const changes = [...pending].map(([id, place]) => ({ id, place }))
      await edit('loudspeakers.update', { changes })
    }
    if (draft.value === pending) draft.value = null
  }
  watch([() => rig.systemId, () => rig.setup.environment], () => {
    refusal.value = null
    void store()
  })
  onScopeDispose(store)

  return {
    scene,
    stored,
    refusal,
    place(moves) {
      const places = new Map(draft.value)
      for (const [index, point] of moves) places.set(rig.loudspeakers[index].id, point)
      // Loudspeakers that do not fit their environment have to be movable, one at a time, until they do.
      refusal.value = sceneProblem(scene.value) ? null : sceneProblem(sceneWith(places))
      if (refusal.value) return
      draft.value = places
      clearTimeout(timer)
      timer = setTimeout(store, SETTLE_MS)
    },
  }
}
