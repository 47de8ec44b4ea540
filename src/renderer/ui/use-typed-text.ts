import { type Ref, ref, watch } from 'vue'

/** This counts the lab's refusals, so that a field can let go of text that was not stored. */
export const refusedEdits = ref(0)

/** The text in a field. It returns to `stored` when that changes, when the lab refuses an edit, and on `revert`. */
export function useTypedText(
  stored: () => string,
  onRevert?: () => void,
): { text: Ref<string>; revert: () => void } {
  const text = ref(stored())
  function revert(): void {
    text.value = stored()
    onRevert?.()
  }
  watch([stored, refusedEdits], revert)
  return { text, revert }
}
