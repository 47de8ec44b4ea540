import type { Bank } from '#shared/bank/bank'
import { bankPieces } from '#shared/bank/bank-file'
import type { BankRequest } from '#shared/bank/bank-plan'
import {
  assembleBank,
  type BankDesign,
  coefficientCount,
  designSets,
  fillBank,
  layOutBank,
  needsFilling,
} from '#shared/bank/design-bank'
import { joined } from '#shared/joined'

/** The steps that the lab shares out among workers, one after the other. */
export function designBank(request: BankRequest): BankDesign {
  const layout = layOutBank(request)
  const { coefficients, boostDb } = designSets(layout.plan, layout.designedGrid.poses)
  const all = needsFilling(layout)
    ? fillBank(layout, coefficients, new Float32Array(coefficientCount(layout)))
    : coefficients
  return assembleBank(layout, { coefficients: all, boostDb })
}

export function writeBank(bank: Bank): Uint8Array {
  return joined(Uint8Array, bankPieces(bank))
}
