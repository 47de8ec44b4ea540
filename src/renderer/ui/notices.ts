import { useEventListener } from '@vueuse/core'
import { defineStore } from 'pinia'
import { shallowRef } from 'vue'

export interface Notice {
  readonly severity: 'good' | 'info' | 'warning' | 'error'
  readonly text: string
  readonly action?: { readonly label: string; readonly run: () => void }
}

const SHOWN_MS = 8000
const MAX_SHOWN = 3

/** Short messages in the status bar, where they cover nothing. An error stays until the user does the next thing. */
export const useNotices = defineStore('notices', () => {
  const notices = shallowRef<readonly Notice[]>([])

  function dismiss(notice: Notice): void {
    notices.value = notices.value.filter((other) => other !== notice)
  }

  function show(notice: Notice): void {
    notices.value = [...notices.value.filter(({ text }) => text !== notice.text), notice].slice(-MAX_SHOWN)
    if (notice.severity !== 'error') setTimeout(() => dismiss(notice), SHOWN_MS)
  }

  // Only errors that were there when an action began end with it. One that it causes, as by leaving a field, must stay.
  let seen: readonly Notice[] = []
  const noteErrors = (): void => void (seen = notices.value.filter(({ severity }) => severity === 'error'))
  useEventListener(['pointerdown', 'keydown', 'dragenter'], noteErrors, { capture: true })
  useEventListener(['click', 'input', 'drop'], () => seen.forEach(dismiss))

  return { notices, show, dismiss }
})
