import type { liveCalls } from '#shared/api/live'
import type { Handlers } from '../handlers'
import { watchEars } from './watch'

export const liveHandlers: Handlers<typeof liveCalls> = {
  'live.watch': ({ systemId, seating }, { lab, signal, report }) =>
    watchEars(lab.store, systemId, seating, { signal, report }),
}
