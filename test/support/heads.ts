import { SPEED_OF_SOUND_M_PER_S } from '#shared/geometry'
import { pairPlant, perPath } from '#shared/signal/pair'
import { mapPaths, type Plant } from '#shared/signal/paths'
import { interpolate } from '#shared/signal/resample'
import { noise } from './signals'

/**
 * Two point ears `yM` to the left of a seat that is a little off-centre, with a shadow that dulls the far paths and a
 * resonance in every path. `reverberation` adds a random tail that is the same wherever the head is.
 */
export function twoEarPlant({ yM = 0, sampleRateHz = 48000, reverberation = 0 } = {}): Plant {
  const length = Math.round((reverberation ? 0.1 : 0.015) * sampleRateHz)
  const paths = perPath((name, index) => {
    const [speakerY, earY] = [name[0] === 'L' ? 0.6 : -0.8, yM + (name[1] === 'L' ? 0.09 : -0.09)]
    const distanceM = Math.hypot(1.2, speakerY - earY)
    const arrival = (distanceM / SPEED_OF_SOUND_M_PER_S) * sampleRateHz
    const samples = interpolate(Float64Array.of(1 / distanceM), -arrival, 1, length)
    const pole = name[0] === name[1] ? 0 : Math.exp((-2 * Math.PI * 2500) / sampleRateHz)
    for (let n = 1; n < length; n++)
      samples[n] = (pole ? 0.8 * (1 - pole) : 1) * samples[n] + pole * samples[n - 1]
    const tail = noise(length, index + 1, reverberation)
    return samples.map((value, n) => value + (n > arrival ? tail[n] * Math.exp((-7 * n) / length) : 0))
  })
  const echo = Math.round(sampleRateHz / 4000)
  return mapPaths(pairPlant(sampleRateHz, paths), (samples) =>
    samples.map((value, n) => value + 0.4 * (samples[n - echo] ?? 0)),
  )
}
