import { fft } from '#shared/signal/fft'
import { powerAt } from '#shared/signal/spectrum'
import { kaiser } from '#shared/signal/windows'

/** Where a tone breaks: a sample that its two neighbours contradict by a hundredth of the peak. Close ones count once. */
export function breaksIn(samples: ArrayLike<number>, hz: number, peak: number, sampleRateHz = 48000) {
  const twiceCosine = 2 * Math.cos((2 * Math.PI * hz) / sampleRateHz)
  const seconds: number[] = []
  for (let n = 1, last = -Infinity; n < samples.length - 1; n++) {
    if (Math.abs(samples[n - 1] + samples[n + 1] - twiceCosine * samples[n]) <= 0.01 * peak) continue
    if (n - last > 0.05 * sampleRateHz) seconds.push(n / sampleRateHz)
    last = n
  }
  return seconds
}

/** The power more than 5 Hz from a tone against all the power, in the last 65,536 samples. */
export function besideToneDb(samples: Float32Array, hz: number, sampleRateHz = 48000) {
  const size = 2 ** 16
  const windowed = Float64Array.from(
    samples.subarray(-size),
    (value, n) => value * kaiser((2 * n) / size - 1, 16),
  )
  const spectrum = fft(windowed, size)
  let [beside, all] = [0, 0]
  for (let k = 0; k < spectrum.re.length; k++) {
    all += powerAt(spectrum, k)
    if (Math.abs((k * sampleRateHz) / size - hz) > 5) beside += powerAt(spectrum, k)
  }
  return 10 * Math.log10(beside / all)
}
