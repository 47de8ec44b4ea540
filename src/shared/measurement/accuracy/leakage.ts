import { leakageByBand, thirdOctavesOf } from '../../evaluation/effective-separation'
import { defaultBand } from '../../evaluation/indices'
import { emptySpectrum, fftSizeOf, type Spectrum } from '../../signal/fft'
import { smoothOverOctaves } from '../../signal/octave-smoothing'
import { cascade, type PathSpectra } from '../../signal/path-spectra'
import { type PathMatrix, pathMatrix } from '../../signal/paths'
import { type Band, binFrequencies, powerAt } from '../../signal/spectrum'
import { added } from '../../signal/statistics'
import type { DeconvolvedTake } from '../responses/sweep-response'

// Turns an error in a plant into the crosstalk that it leaves behind filters that would otherwise leave none.

/** The curve of usable separation starts here, two octaves under the usual band. */
const LOWEST_HZ = 50
/** No design fills a notch in the wanted sound by more than about this: 10 dB under its third octave. */
const NOTCH_FLOOR = 0.1

/** The leaked share of the power in each of a canceller's third octaves, as the mean of both inputs. */
export type Leakage = Float64Array

/** Filters that cancel exactly on a plant as it was measured. */
export interface Canceller {
  readonly sampleRateHz: number
  readonly plant: PathSpectra
  readonly filters: PathSpectra
  /** The bands below, in and above the usual band. Each is cut into third octaves. */
  readonly spans: readonly Band[]
  readonly bands: readonly Band[]
}

export function cancellerOf({ sampleRateHz, deconvolver }: DeconvolvedTake, plant: PathSpectra): Canceller {
  const { exactToHz } = deconvolver
  const usual = defaultBand(sampleRateHz)
  const edges = [LOWEST_HZ, usual.lowHz, ...(usual.highHz * 1.1 < exactToHz ? [usual.highHz] : []), exactToHz]
  const spans = edges.slice(1).map((highHz, index) => ({ lowHz: edges[index], highHz }))
  const filters = [0, 1].map((ear) => nullingFilters(plant, ear, sampleRateHz))
  return { sampleRateHz, plant, filters, spans, bands: spans.flatMap(thirdOctavesOf) }
}

/**
 * With a the paths to this ear and b those to the other, the filters p = a* − b*·(b·a*)/|b|² give the other ear
 * nothing, and this one |p|² with the least effort.
 */
function nullingFilters(plant: PathSpectra, ear: number, sampleRateHz: number): Spectrum[] {
  const size = fftSizeOf(plant[0][0])
  const filters = plant.map(() => emptySpectrum(size))
  const wanted = new Float64Array(size / 2 + 1)
  for (let k = 0; k < wanted.length; k++) {
    let [re, im, norm] = [0, 0, Number.MIN_VALUE]
    for (const { [ear]: a, [1 - ear]: b } of plant) {
      re += b.re[k] * a.re[k] + b.im[k] * a.im[k]
      im += b.im[k] * a.re[k] - b.re[k] * a.im[k]
      norm += powerAt(b, k)
    }
    for (const [speaker, { [ear]: a, [1 - ear]: b }] of plant.entries()) {
      filters[speaker].re[k] = a.re[k] - (b.re[k] * re + b.im[k] * im) / norm
      filters[speaker].im[k] = -a.im[k] - (b.re[k] * im - b.im[k] * re) / norm
      wanted[k] += powerAt(filters[speaker], k)
    }
  }
  const usual = smoothOverOctaves(binFrequencies(size, sampleRateHz), wanted, 1 / 3, 'values')
  const equalised = (values: Float64Array): Float64Array =>
    values.map((value, k) => value / (wanted[k] + NOTCH_FLOOR * usual[k] + Number.MIN_VALUE))
  return filters.map(({ re, im }) => ({ re: equalised(re), im: equalised(im) }))
}

function leakageOf({ sampleRateHz, spans }: Canceller, ears: PathSpectra): Leakage {
  const bands = spans.flatMap((span) => leakageByBand(ears, sampleRateHz, span))
  return Float64Array.from(bands, ({ ratios }) => (ratios[0] + ratios[1]) / 2)
}

/** The leakage on a plant that differs from the measured one. */
export function leakageOn(canceller: Canceller, plant: PathSpectra): Leakage {
  return leakageOf(canceller, cascade(plant, canceller.filters))
}

/** The leakage that errors of these powers add on `plant`, if each loudspeaker's are independent of the others'. */
export function leakageFrom(
  canceller: Canceller,
  errorPowers: PathMatrix<Float64Array>,
  plant = canceller.plant,
): Leakage {
  const { filters } = canceller
  const wanted = cascade(plant, filters)
  const ears = pathMatrix(2, 2, (input, ear) => {
    if (ear === input) return wanted[input][ear]
    const powers = errorPowers.map((own, speaker) =>
      own[ear].map((power, k) => power * powerAt(filters[input][speaker], k)),
    )
    return { re: added(powers).map(Math.sqrt), im: new Float64Array(powers[0].length) }
  })
  return leakageOf(canceller, ears)
}

/** What one leakage has over `times` another, band by band. */
export function excessOver(leakage: Leakage, other: Leakage, times = 1): Leakage {
  return leakage.map((ratio, band) => Math.max(0, ratio - times * other[band]))
}
