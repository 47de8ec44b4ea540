import type { Responses } from '../convolver/packed-spectra'
import { pathMatrix } from '../signal/paths'
import { interpolate, resamplePaths } from '../signal/resample'
import { type Bank, filterOf } from '../bank/bank'
import { filtersAtPose } from '../bank/mixer'
import { requireLiveTaps } from './limits'

export interface BankOutput {
  readonly sampleRateHz: number
  /** As `routingOf` gives it. By default each of the bank's loudspeakers has one output, in order. */
  readonly routing?: readonly number[]
  /** At the output's rate. */
  readonly delaySamples?: number
  /** A file may take longer to render than to play, so its filters may have any length. */
  readonly isForFile?: boolean
}

/**
 * A bank's filter sets as a convolver's grid. At another rate they all get the delay that the nominal set needs for
 * its ringing, since sets that were shifted against each other could not be mixed.
 */
export function bankResponses(
  bank: Bank,
  { sampleRateHz, routing, delaySamples = 0, isForFile }: BankOutput,
): { readonly responses: Responses[]; readonly addedDelaySamples: number } {
  const nominal = resamplePaths(filtersAtPose(bank, bank.grid.nominal), sampleRateHz)
  const { addedDelaySamples } = nominal
  const taps = nominal.paths[0][0].length
  if (!isForFile) requireLiveTaps(delaySamples + taps)
  const step = bank.sampleRateHz / sampleRateHz
  const silence = new Float32Array(delaySamples + taps)

  function converted(filter: Float32Array): Float32Array {
    if (step === 1 && delaySamples === 0) return filter
    const atRate =
      step === 1
        ? filter
        : interpolate(new Float64Array(filter), -addedDelaySamples * step, step, taps).map(
            (tap) => tap * step,
          )
    const delayed = silence.slice()
    delayed.set(atRate, delaySamples)
    return delayed
  }

  const responses = bank.grid.poses.map((_, set) =>
    pathMatrix(2, routing?.length ?? bank.loudspeakers, (input, output) => {
      const loudspeaker = routing?.[output] ?? output
      return loudspeaker < 0 ? silence : converted(filterOf(bank, set, input, loudspeaker))
    }),
  )
  return { responses, addedDelaySamples }
}
