import { peakOf } from '#shared/signal/audio'
import { fft } from '#shared/signal/fft'
import { binsIn, powerAt } from '#shared/signal/spectrum'
import { faded } from '#shared/signal/windows'
import { overhear } from '#test/virtual-room'

/** What the virtual room's ears and loopback get just now: levels from 300 Hz to 10 kHz, and a peak. */
export async function heardInRoom() {
  const channels = [[], [], []]
  await overhear(0.4, (block) => block.forEach((samples, index) => channels[index].push(...samples)))
  const { first, last } = binsIn({ lowHz: 300, highHz: 10000 }, 16384, 48000)
  const powers = channels.map((samples) => {
    const spectrum = fft(faded(Float64Array.from(samples.slice(-16384)), 2048, 2048), 16384)
    let power = 0
    for (let k = first; k <= last; k++) power += powerAt(spectrum, k)
    return power
  })
  return {
    separationDb: 10 * Math.log10(powers[0] / powers[1]),
    levelDb: 10 * Math.log10(powers[0] + powers[1]),
    loopbackPeak: peakOf(channels[2]),
  }
}
