import { usePreferredDark } from '@vueuse/core'
import { watch } from 'vue'

/** A canvas does not follow CSS, so whatever draws on one watches this. */
export const isDark = usePreferredDark()

const resolved = new Map<string, string>()
watch(isDark, () => resolved.clear(), { flush: 'sync' })

/** The present value of a colour in theme.css, by its name without the dashes. */
export function themeColour(name: string): string {
  const known = resolved.get(name)
  if (known) return known
  // Only a colour that is in use is resolved to its light or its dark form. The head is never shown.
  document.head.style.color = `var(--${name})`
  const { color } = getComputedStyle(document.head)
  resolved.set(name, color)
  return color
}

export const PLOT_FONT = { family: "'Inter Variable', system-ui, sans-serif", size: 11 }
export const CANVAS_FONT = `${PLOT_FONT.size}px ${PLOT_FONT.family}`
