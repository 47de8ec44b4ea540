import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import type { OwnEarsResult } from '#shared/api/ears'
import { widestSystem } from '#shared/rig/systems'
import { useAction } from '../lab/use-action'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { useTracker } from '../stores/tracker'

/** A listener's sitting. It is a store because it adds a session, for which the view is built anew. */
export const useSitting = defineStore('sitting', () => {
  const rig = useRig()
  const navigation = useNavigation()
  const tracker = useTracker()
  const action = useAction('ears.measure', { sound: true })
  const listener = ref(rig.simulated ? 'Simulated listener' : 'Me')
  const tracked = ref(true)
  const result = shallowRef<OwnEarsResult | null>(null)
  const design = computed(() => rig.rig.designs.find(({ id }) => id === result.value?.designId))
  // More loudspeakers give more separation, so the short path takes all that there are.
  const system = computed(() => (navigation.isLab ? rig.system : widestSystem(rig.setup, rig.system)))
  /** The last sitting ended early, after it had stored takes. */
  const canResume = ref(false)
  watch([listener, tracked, () => system.value.id], () => (canResume.value = false))

  const needsTracker = computed(() => tracked.value && !rig.simulated)
  tracker.listenWhile(() => needsTracker.value && navigation.view === 'ears')
  // Nobody can follow prompts that are not on the screen.
  watch(() => navigation.view, action.cancel)

  async function start(resume: boolean): Promise<void> {
    const takesBefore = rig.rig.takes.length
    const request = { listener: listener.value, systemId: system.value.id, tracked: tracked.value, resume }
    result.value = (await action.run(request)) ?? null
    canResume.value = !result.value && (resume || rig.rig.takes.length > takesBefore)
    if (!design.value) return
    rig.sessionId = design.value.sessionId
    rig.selectDesign(design.value.id)
  }

  const lacksHead = computed(() => needsTracker.value && !tracker.isTracking)
  return { action, listener, tracked, result, design, system, canResume, needsTracker, lacksHead, start }
})
