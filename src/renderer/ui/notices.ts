import { defineStore } from 'pinia'
import { shallowRef } from 'vue'

export interface Notice {
  readonly severity: 'good' | 'info' | 'warning' | 'error'
  readonly text: string
  readonly action?: { readonly label: string; readonly run: () => void }
}

const SHOWN_MS = 8000
const MAX_SHOWN = 3

/** Short messages at the foot of the window. Errors stay until they are dismissed. */
export const useNotices = defineStore('notices', () => {
  const notices = shallowRef<readonly Notice[]>([])

  function dismiss(notice: Notice): void {
    notices.value = notices.value.filter((other) => other !== notice)
  }

  function show(notice: Notice): void {
    notices.value = [...notices.value.filter(({ text }) => text !== notice.text), notice].slice(-MAX_SHOWN)
    if (notice.severity !== 'error') setTimeout(() => dismiss(notice), SHOWN_MS)
  }

  return { notices, show, dismiss }
})
