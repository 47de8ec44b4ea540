import { useEventListener } from '@vueuse/core'
import { defineStore } from 'pinia'
import { computed, shallowReactive, watch } from 'vue'
import { z } from 'zod'
import { useNotices } from '../ui/notices'
import { useRemembered } from '../ui/use-remembered'
import { connectionLost } from './client'

/** What a sound is for. A take is stored only when it is whole, so ending one loses more than the sound. */
export type SoundKind = 'take' | 'other'

const ENDED_BY_RELOAD: Readonly<Record<SoundKind, string>> = {
  take: 'Reloading ended the take that was being measured, and nothing of it was stored. Measure that position again.',
  other: 'Reloading stopped the sound.',
}

const soundingSchema = z.object({ kinds: z.array(z.enum(['take', 'other'])).default([]) })

/** Knows every call that may be making sound, so that Esc stops it from any screen. */
export const useSound = defineStore('sound', () => {
  const sources = shallowReactive(new Map<AbortController, SoundKind>())

  const sounding = useRemembered('sounding', soundingSchema, 'reload')
  const endedByReload = sounding.value.kinds.splice(0)
  watch(sources, () => {
    // A page that is being reloaded may see its calls fail first, and must not forget them for that.
    if (!connectionLost.value) sounding.value.kinds = [...sources.values()]
  })

  function tellOfReload(): void {
    for (const kind of endedByReload.splice(0))
      useNotices().show({ severity: kind === 'take' ? 'error' : 'info', text: ENDED_BY_RELOAD[kind] })
  }

  /** Answers with the function to call once the sound is over. */
  function track(source: AbortController, kind: SoundKind = 'other'): () => void {
    sources.set(source, kind)
    return () => sources.delete(source)
  }

  function stop(): void {
    for (const source of sources.keys()) source.abort()
  }

  useEventListener('keydown', (event) => event.key === 'Escape' && stop(), { capture: true })

  return { playing: computed(() => sources.size > 0), track, stop, tellOfReload }
})
