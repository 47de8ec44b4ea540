import { computed, type ComputedRef } from 'vue'
import { useRig } from '../stores/rig'

/** Whether a plot's data is simulated. Where the plot does not say, that follows the rig. */
export function useSimulated(stated: () => boolean | undefined): ComputedRef<boolean> {
  const rig = useRig()
  return computed(() => stated() ?? (rig.simulated || rig.simulatedData))
}
