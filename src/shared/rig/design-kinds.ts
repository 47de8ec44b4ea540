import { z } from 'zod'
import { bankSettings } from '../bank/settings'
import { feedbackSettings } from '../control/settings'
import { type Method, type MethodName, METHODS } from '../design/methods'
import { fileSafeName } from '../formats/file-name'
import { idsOf } from './loudspeakers'
import type { DesignRecord } from './records'

export const BANK_METHOD = 'bank'
export const FEEDBACK_METHOD = 'feedback'

/** What must be said of a design because of its kind. Fixed filters need none of it. */
interface StoredMethod extends Pick<Method, 'label' | 'settings'> {
  /** Beside its figures. */
  readonly scoredRemark?: string
  /** Where its fixed filters stand in for it: a sentence, a few words, and a word for file names. */
  readonly standIn?: { readonly remark: string; readonly label: string; readonly stem: string }
  /** Beside its name in Listen. */
  readonly playedAs?: string
  readonly whyNotMeasured?: string
}

/** Every way in which a stored design can have been made. */
export const STORED_METHODS: Readonly<Record<string, StoredMethod>> = {
  ...METHODS,
  [BANK_METHOD]: {
    label: 'Head-tracked',
    settings: bankSettings,
    scoredRemark:
      'This is a bank. Each position is scored with the filters for its own pose, as if the tracker were exact. The seated figure takes it to be as good between the positions as at them.',
    standIn: {
      remark: 'This is a bank, and only its filters for the nominal position are used here.',
      label: 'not tracked',
      stem: 'nominal',
    },
    playedAs: 'follows the head',
  },
  [FEEDBACK_METHOD]: {
    label: 'H∞ feedback',
    settings: feedbackSettings,
    scoredRemark:
      'The figures are those of the closed loop, simulated on each plant. Exported filters are its feed-forward equivalent and have no feedback.',
    standIn: {
      remark:
        'These filters are the feed-forward equivalent of a feedback design. They have no feedback, so they do not correct for a head that moves.',
      label: 'no feedback',
      stem: 'feed-forward',
    },
    playedAs: 'nominal equivalent, no feedback',
    whyNotMeasured:
      'A feedback loop cannot be closed through a sound card, so it is only predicted and cannot be re-measured.',
  },
}

type OfMethod = Pick<DesignRecord, 'method'>

/** A rig from a later release may name other methods, which count as fixed filters with unknown settings. */
export function kindOf({ method }: OfMethod): StoredMethod {
  return Object.hasOwn(STORED_METHODS, method)
    ? STORED_METHODS[method]
    : { label: method, settings: z.object({}) }
}

export const isBank = (design?: OfMethod | null): boolean => design?.method === BANK_METHOD
export const isLoop = (design?: OfMethod | null): boolean => design?.method === FEEDBACK_METHOD

/** Whether the Filters view makes such designs, so that it can make one again from its settings. */
export function isFilterMethod(method: string): method is MethodName {
  return Object.hasOwn(METHODS, method)
}

export function bankFileName({ name, simulated }: DesignRecord): string {
  return `${fileSafeName(name, 'bank')}${simulated ? '-simulated' : ''}.mat`
}

/** Whether `design` holds fixed filters that could play in the place of `bank`. */
export function isComparable(design: DesignRecord, bank: DesignRecord): boolean {
  return (
    !kindOf(design).standIn &&
    design.sampleRateHz === bank.sampleRateHz &&
    idsOf(design.loudspeakers).join() === idsOf(bank.loudspeakers).join()
  )
}
