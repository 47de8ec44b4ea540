import { shallowReactive } from 'vue'
import type { CallInput, CallName, CallOutput } from '#shared/api'
import { messageOf } from '#shared/refusal'
import { useNotices } from '../ui/notices'
import { refusedEdits } from '../ui/use-typed-text'
import { call } from './client'

export type PendingEdit = {
  [Name in CallName]: { readonly name: Name; readonly input: CallInput<Name> }
}[CallName]

/** Edits on their way to the disk. The screen shows them already, so that a quick second edit builds on the first. */
export const pendingEdits = shallowReactive(new Set<PendingEdit>())

/** A quick change to the rig. A failure becomes a notice, and the answer is then undefined. */
export async function edit<Name extends CallName>(
  name: Name,
  input: CallInput<Name>,
): Promise<CallOutput<Name> | undefined> {
  const pending = { name, input } as PendingEdit
  pendingEdits.add(pending)
  try {
    return await call(name, input)
  } catch (error) {
    useNotices().show({ severity: 'error', text: messageOf(error) })
    refusedEdits.value++
    return undefined
  } finally {
    pendingEdits.delete(pending)
  }
}

/** Moves something to the rig's trash, and offers to undo it. */
export async function trash<
  Name extends 'trash.record' | 'trash.position' | 'trash.system' | 'trash.loudspeaker',
>(name: Name, input: CallInput<Name>): Promise<void> {
  const entry = await edit(name, input)
  if (!entry) return
  useNotices().show({
    severity: 'info',
    text: `Moved ${entry.label} to the trash.`,
    action: { label: 'Undo', run: () => void edit('trash.restore', { id: entry.id }) },
  })
}
