import type { PiniaPluginContext } from 'pinia'
import { watch } from 'vue'
import { labState } from '../lab/client'

/**
 * Ends a store, with its calls and its sound, when another rig or none is open. The next use makes it afresh,
 * so no store has to forget the last rig by itself.
 */
export function endWithRig({ store, pinia }: PiniaPluginContext): void {
  watch(
    () => labState.value?.rig?.folder,
    () => {
      store.$dispose()
      Reflect.deleteProperty(pinia.state.value, store.$id)
    },
    { flush: 'sync' },
  )
}
