import { computed, ref, type WritableComputedRef } from 'vue'
import type { Input } from '#shared/evaluation/virtual-system'
import type { Band } from '#shared/signal/spectrum'
import { type FilteredCurves, weakerInput } from './system-traces'

/** The input that a view's plots show: the weaker one of these curves, until the user chooses. */
export function useInput(
  shown: () => { curves?: FilteredCurves; band?: Band },
  chosen = ref<Input>(),
): WritableComputedRef<Input> {
  const weaker = computed(() => {
    const { curves, band } = shown()
    return curves && band ? weakerInput(curves, band) : 'left'
  })
  return computed({ get: () => chosen.value ?? weaker.value, set: (input) => (chosen.value = input) })
}
