import { computed, type ComputedRef } from 'vue'
import { useRemote } from '../lab/use-remote'
import type { Trace } from '../plots/trace'

/** The separation that a take's own errors allow, to draw over a prediction. Takes without that estimate give no trace. */
export function useCeiling(takeId: () => string | undefined): ComputedRef<Trace[]> {
  const quality = useRemote('takes.quality', () => {
    const id = takeId()
    return id ? { id } : null
  })
  return computed(() => {
    const points = quality.current?.usableSeparation
    if (!points) return []
    const [x, y] = [points.map(([hz]) => hz), points.map(([, db]) => db)]
    return [
      { label: 'Take’s ceiling', colour: 'series-4', dashed: true, isBound: true, smoothing: 'none', x, y },
    ]
  })
}
