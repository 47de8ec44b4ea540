import { useEventListener } from '@vueuse/core'
import { z } from 'zod'
import { useRemembered } from '../ui/use-remembered'

type Field = HTMLInputElement | HTMLTextAreaElement

/** A view may have to ask the lab before it shows its fields. After this long the field is taken to have gone. */
const PATIENCE_MS = 15_000

const typedSchema = z.object({
  /** The field is the one at `index` among those with this label. */
  typed: z.object({ label: z.string(), index: z.number(), text: z.string() }).nullable().default(null),
})

const labelOf = (field: Field): string => field.ariaLabel ?? field.labels?.[0]?.textContent ?? ''

function fieldsLabelled(label: string): Field[] {
  const fields = document.querySelectorAll<Field>('input[type="text"], textarea')
  return [...fields].filter((field) => labelOf(field) === label)
}

/** The text waits in its field as it did, and is handed on only when the user leaves the field or presses Enter. */
function retype(field: Field, text: string): void {
  field.focus()
  field.select()
  // Unlike setting the value, this counts as typing, so the browser still sends `change` when the user is done.
  document.execCommand(text ? 'insertText' : 'delete', false, text)
}

/** Brings back, after a reload, the text that was being typed in any field of the page. */
export function keepTypedText(): void {
  const kept = useRemembered('typed', typedSchema, 'reload')
  const before = kept.value.typed
  if (before) {
    const watcher = new MutationObserver(() => {
      const field = fieldsLabelled(before.label).at(before.index)
      if (!field) return
      watcher.disconnect()
      retype(field, before.text)
    })
    watcher.observe(document.body, { childList: true, subtree: true })
    setTimeout(() => watcher.disconnect(), PATIENCE_MS)
  }

  useEventListener('input', ({ target }) => {
    if (!(target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement)) return
    const index = fieldsLabelled(labelOf(target)).indexOf(target)
    kept.value.typed = index < 0 ? null : { label: labelOf(target), index, text: target.value }
  })
  const forget = (): void => void (kept.value.typed = null)
  useEventListener('change', forget)
  useEventListener('pointerdown', ({ target }) => target !== document.activeElement && forget())
  useEventListener('keydown', ({ key }) => ['Escape', 'Tab'].includes(key) && forget())
}
