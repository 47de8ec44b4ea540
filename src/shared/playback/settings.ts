import { z } from 'zod'
import { numberSetting } from '../settings'

export const playbackSettings = z.object({
  volumeDb: numberSetting({
    label: 'Volume',
    help: 'The gain before the limiter; filters need as much room under the ceiling as they boost.',
    unit: 'dB',
    min: -70,
    max: 0,
    default: -30,
    slider: 'linear',
  }),
  bufferMs: numberSetting({
    label: 'Buffer',
    help: 'A longer buffer rides out a busy computer; a shorter one follows changes and the live input sooner.',
    unit: 'ms',
    min: 20,
    max: 1000,
    integer: true,
    default: 200,
  }),
  trackedBufferMs: numberSetting({
    label: 'Tracking buffer',
    help: 'The buffer while a head is followed. If you lengthen it against underruns, add as much to the prediction.',
    unit: 'ms',
    min: 5,
    max: 1000,
    integer: true,
    default: 15,
  }),
})
