import { feedbackSettings } from '../control/settings'
import { type Method, METHODS } from '../design/methods'
import { bankSettings } from '../bank/settings'
import { BANK_LABEL, BANK_METHOD } from './banks'
import { FEEDBACK_METHOD } from './records'

/** Every way in which a stored design can have been made. A rig from a later release may name others. */
export const STORED_METHODS = new Map<string, Pick<Method, 'label' | 'settings'>>([
  ...Object.entries(METHODS),
  [FEEDBACK_METHOD, { label: 'H∞ feedback', settings: feedbackSettings }],
  [BANK_METHOD, { label: BANK_LABEL, settings: bankSettings }],
])

export function methodLabel(method: string): string {
  return STORED_METHODS.get(method)?.label ?? method
}

/** Whether the Design step makes such designs, so that it can make one again from its settings. */
export function isFilterMethod(method: string): boolean {
  return Object.hasOwn(METHODS, method)
}
