import { computed, ref, type WritableComputedRef } from 'vue'
import type { Input } from '#shared/evaluation/virtual-system'
import { weakerInput } from './system-traces'

/** The input that a view's plots show: the weaker one of these curves, until the user chooses. */
export function useInput(
  curves: () => Parameters<typeof weakerInput> | null | undefined,
): WritableComputedRef<Input> {
  const chosen = ref<Input>()
  const weaker = computed(() => {
    const given = curves()
    return given ? weakerInput(...given) : 'left'
  })
  return computed({ get: () => chosen.value ?? weaker.value, set: (input) => (chosen.value = input) })
}
