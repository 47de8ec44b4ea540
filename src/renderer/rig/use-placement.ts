import { computed, type ComputedRef, onScopeDispose, type Ref, ref, shallowRef, watch } from 'vue'
import type { SpeakerPair } from '#shared/geometry'
import { mainPairOf } from '#shared/rig/loudspeakers'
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
  place(speakers: SpeakerPair): void
}

/** The selected system's loudspeakers, for editing. */
export function usePlacement(): Placement {
  const rig = useRig()
  const draft = shallowRef<{ id: string; ids: string[]; speakers: SpeakerPair } | null>(null)
  const refusal = ref<string | null>(null)
  let timer: ReturnType<typeof setTimeout> | undefined

  const stored = computed(() => ({
    environment: rig.setup.environment,
    speakers: mainPairOf(rig.loudspeakers),
  }))
  const scene = computed(() =>
    draft.value?.id === rig.systemId ? { ...stored.value, speakers: draft.value.speakers } : stored.value,
  )

  async function store(): Promise<void> {
    clearTimeout(timer)
    const pending = draft.value
    if (pending) {
      const changes = [pending.speakers.left, pending.speakers.right].map((place, side) => ({
        id: pending.ids[side],
        place,
      }))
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
    place(speakers) {
      // A pair that does not fit its environment has to be movable, one loudspeaker at a time, until it does.
      refusal.value = sceneProblem(scene.value) ? null : sceneProblem({ ...scene.value, speakers })
      if (refusal.value) return
      draft.value = { id: rig.systemId, ids: rig.system.loudspeakerIds, speakers }
      clearTimeout(timer)
      timer = setTimeout(store, SETTLE_MS)
    },
  }
}
