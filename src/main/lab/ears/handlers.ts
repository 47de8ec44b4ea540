import type { earsCalls } from '#shared/api/ears'
import { isSimulated } from '#shared/rig/setup'
import type { Handlers } from '../handlers'
import { measureOwnEars } from './own-ears'
import { personInSeat, simulatedSitter } from './sitter'

export const earsHandlers: Handlers<typeof earsCalls> = {
  'ears.measure'(request, context) {
    const { store } = context.lab
    return measureOwnEars(
      request,
      (isSimulated(store.rig.setup) ? simulatedSitter : personInSeat)(store),
      context,
    )
  },
}
