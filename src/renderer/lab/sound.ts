import { defineStore } from 'pinia'
import { computed, shallowReactive } from 'vue'
import { useWindowEvent } from '../ui/use-window-event'

/** Knows every call that may be making sound, so that Esc stops it from any screen. */
export const useSound = defineStore('sound', () => {
  const sources = shallowReactive(new Set<AbortController>())

  /** Answers with the function to call once the sound is over. */
  function track(source: AbortController): () => void {
    sources.add(source)
    return () => sources.delete(source)
  }

  function stop(): void {
    for (const source of sources) source.abort()
  }

  useWindowEvent('keydown', (event) => event.key === 'Escape' && stop(), { capture: true })

  return { playing: computed(() => sources.size > 0), track, stop }
})
