import { type Ref, ref, watch } from 'vue'
import type { z } from 'zod'

/** Remembering is a convenience, so storage that is refused, full or damaged is passed over. */
function attempt<Result>(use: () => Result): Result | undefined {
  try {
    return use()
  } catch {
    return undefined
  }
}

/**
 * A value that outlasts a restart of the application on this computer, or only a reload of this window.
 * At first it is the schema's defaults.
 */
export function useRemembered<Value>(
  key: string,
  schema: z.ZodType<Value>,
  outlasts: 'restart' | 'reload' = 'restart',
): Ref<Value> {
  const storage = (): Storage => (outlasts === 'restart' ? localStorage : sessionStorage)
  const stored = attempt(() => schema.parse(JSON.parse(storage().getItem(key) ?? '')))
  const value = ref(stored ?? schema.parse({})) as Ref<Value>
  watch(value, (current) => attempt(() => storage().setItem(key, JSON.stringify(current))), { deep: true })
  return value
}

/** Forgets all that was kept for a reload. */
export function forgetWindowState(): void {
  attempt(() => sessionStorage.clear())
}
