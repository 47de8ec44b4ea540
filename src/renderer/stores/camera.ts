import { defineStore } from 'pinia'
import { computed, onScopeDispose, ref, shallowRef } from 'vue'
import { messageOf, Refusal } from '#shared/refusal'
import { startFaceFinder } from '../lab/camera/face-finder'
import { openCamera, picturesOf } from '../lab/camera/pictures'
import { call } from '../lab/client'

/** The computer's own camera as a head tracker. Only `start` turns it on, and nothing but readings goes to the lab. */
export const useCamera = defineStore('camera', () => {
  const running = shallowRef<AbortController | null>(null)
  const stream = shallowRef<MediaStream | null>(null)
  const isReady = ref(false)
  const error = ref<string | null>(null)
  /** Whether the poses also go to a `play` on this computer. */
  const isShared = ref(false)

  function stop(): void {
    running.value?.abort()
    running.value = stream.value = null
    isReady.value = false
  }

  async function start(): Promise<void> {
    stop()
    const { signal } = (running.value = new AbortController())
    error.value = null
    try {
      const opened = (stream.value = await openCamera(signal))
      const findFace = await startFaceFinder(signal)
      for await (const picture of picturesOf(opened)) {
        const reading = await findFace(picture)
        signal.throwIfAborted()
        isReady.value = true
        if (reading) await call('tracker.feed', { reading, isShared: isShared.value })
      }
      throw new Refusal('The camera has stopped. It may have been unplugged.')
    } catch (cause) {
      if (signal.aborted) return
      error.value = messageOf(cause)
      stop()
    }
  }

  onScopeDispose(stop)
  return { isOn: computed(() => running.value !== null), isReady, stream, error, isShared, start, stop }
})
