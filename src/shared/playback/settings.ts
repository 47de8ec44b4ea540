import { z } from 'zod'
import { BUFFER_FRAMES } from '../audio-device'
import { numberSetting, optionalNumberSetting } from '../settings'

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
    help: 'The sound that is kept in hand at first. It grows by itself when the computer is busy.',
    unit: 'ms',
    min: 20,
    max: 1000,
    integer: true,
    default: 200,
  }),
  trackedBufferMs: numberSetting({
    label: 'Short buffer',
    help: 'The buffer at first, while a head is followed or other programs play. It grows by itself, and the prediction with it.',
    unit: 'ms',
    min: 5,
    max: 1000,
    integer: true,
    default: 15,
  }),
  blockFrames: optionalNumberSetting({
    label: 'Block',
    help: "The frames in each of the driver's blocks during playback. Lengthen it if the device has dropouts.",
    unit: 'frames',
    ...BUFFER_FRAMES,
    integer: true,
    automatic: 'short',
  }),
})

export const serviceSettings = playbackSettings.pick({ volumeDb: true })
