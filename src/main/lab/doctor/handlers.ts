import type { doctorCalls } from '#shared/api/doctor'
import type { Handlers } from '../handlers'
import { deviceToTest, diagnose } from './diagnose'

export const doctorHandlers: Handlers<typeof doctorCalls> = {
  'devices.diagnose': (_, { lab, signal, report }) =>
    diagnose(deviceToTest(lab.store.rig.setup), { signal, report }),
}
