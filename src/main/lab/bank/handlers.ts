import type { bankCalls } from '#shared/api/bank'
import type { Handlers } from '../handlers'
import { createBank, exportBank, loadBankReport, scoreStoredBank } from './banks'

export const bankHandlers: Handlers<typeof bankCalls> = {
  'banks.create': async (request, context) =>
    (await createBank(context.lab.store, request, context)).record.id,
  'banks.report': ({ id }, { lab }) => loadBankReport(lab.store, id),
  'banks.score': (request, context) => scoreStoredBank(context.lab.store, request, context),
  'banks.export': ({ id }, { lab }) => exportBank(lab.store, id),
}
