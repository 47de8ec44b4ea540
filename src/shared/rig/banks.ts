import { fileSafeName } from '../formats/file-name'
import { idsOf } from './loudspeakers'
import { type DesignRecord, FEEDBACK_METHOD } from './records'

/** A design of this method holds a bank, and as its fixed filters those of the bank's nominal pose. */
export const BANK_METHOD = 'bank'
export const BANK_LABEL = 'Head-tracked'

export function isBank(design: Pick<DesignRecord, 'method'> | null | undefined): boolean {
  return design?.method === BANK_METHOD
}

export function bankFileName({ name, simulated }: DesignRecord): string {
  return `${fileSafeName(name, 'bank')}${simulated ? '-simulated' : ''}.mat`
}

/** Whatever takes only fixed filters says this of a bank. */
export const NOMINAL_FILTERS_REMARK =
  'This is a bank, and only its filters for the nominal position are used here.'

/** Whatever scores any design says this of a bank. */
export const TRACKED_SCORES_REMARK =
  'This is a bank. Each position is scored with the filters for its own pose, as if the tracker were exact; a map on the simulator holds the nominal filters still.'

/** Whether `design` holds fixed filters that could play in the place of `bank`. */
export function isComparable(design: DesignRecord, bank: DesignRecord): boolean {
  return (
    ![BANK_METHOD, FEEDBACK_METHOD].includes(design.method) &&
    design.sampleRateHz === bank.sampleRateHz &&
    idsOf(design.loudspeakers).join() === idsOf(bank.loudspeakers).join()
  )
}
