import { useEventListener } from '@vueuse/core'

const TYPED_IN = 'dialog, input[type=text], textarea'
/** These have their own use for Space and Enter. */
const PRESSED = 'button, input, select, summary'

let byKeyboard = false
window.addEventListener('keydown', ({ key }) => (byKeyboard ||= key === 'Tab'))
window.addEventListener('pointerdown', () => (byKeyboard = false))

/**
 * Keys that work anywhere in a view, except where text is typed. A control that was reached by keyboard keeps
 * its own Space and Enter. One that was merely clicked does not, or the key would click it again.
 */
export function useShortcuts(actions: Readonly<Partial<Record<string, () => unknown>>>): void {
  useEventListener('keydown', (event) => {
    const { key, target } = event
    const action = actions[key]
    if (!action || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return
    if (!(target instanceof Element) || target.closest(TYPED_IN)) return
    const control = key === ' ' || key === 'Enter' ? target.closest<HTMLElement>(PRESSED) : null
    if (control && byKeyboard) return
    event.preventDefault()
    control?.blur()
    if (!event.repeat) action()
  })
}
