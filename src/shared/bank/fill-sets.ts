// Filter sets between designed ones. As the head moves, a filter changes mostly by a delay, which a player's plain mix
// turns into a loss of treble. Neighbours that are first brought into step can lie several times as far apart, and
// mixing them takes a twentieth of the time that a design does.
import { bandShare } from '../design/fir/band-edges'
import type { Pose } from '../geometry'
import type { PlantField } from '../interpolation/plant-field'
import { energyOf } from '../signal/audio'
import { emptySpectrum, fft, ifft, nextPowerOfTwo, type Spectrum } from '../signal/fft'
import { directSound } from '../signal/sidedness'
import { type Band, delayed } from '../signal/spectrum'
import { type Bank, filterOf } from './bank'
import { mixerFor } from './mixer'

/** An ear that gets less than this share of the other's energy lies so deep in the shadow that its arrival jumps about. */
const DEEP_SHADOW = 0.05

/** For each input, the ear by which this loudspeaker's filter is timed: the input's own, unless that is deep in the shadow. */
function timingEarsOf(ears: readonly Float64Array[], sampleRateHz: number): number[] {
  const energies = directSound(ears, sampleRateHz).map(energyOf)
  return [0, 1].map((ear) => (energies[ear] < DEEP_SHADOW * energies[1 - ear] ? 1 - ear : ear))
}

/** Writes the sets for `poses` into `coefficients`, in the order of a bank's. */
export function fillSets(
  designed: Bank,
  field: PlantField,
  band: Band,
  poses: readonly Pose[],
  coefficients: Float32Array,
): void {
  const { grid, taps, loudspeakers, sampleRateHz } = designed
  const mixer = mixerFor(grid)
  const delaysOfSets = grid.poses.map(field.delaysAt)
  const timingEars = field.plantAt(grid.nominal).paths.map((ears) => timingEarsOf(ears, sampleRateHz))
  // The taps fade at both ends, so next to nothing wraps round in a shift of a few samples.
  const size = nextPowerOfTwo(taps)
  // Plain stereo plays outside the band, and is the same at every pose.
  const share = bandShare(band, size, sampleRateHz)
  const [part, shifted, sum] = [0, 1, 2].map(() => emptySpectrum(size))
  const samples = new Float64Array(taps)
  poses.forEach((pose, set) => {
    const { count, sets, weights } = mixer(pose)
    const delays = field.delaysAt(pose)
    for (const input of [0, 1]) {
      for (let speaker = 0; speaker < loudspeakers; speaker++) {
        // A filter comes as much sooner as its loudspeaker's sound comes later at the input's own ear.
        const path = 2 * speaker + timingEars[speaker][input]
        for (const values of [sum.re, sum.im]) values.fill(0)
        for (let entry = 0; entry < count; entry++) {
          fft(filterOf(designed, sets[entry], input, speaker), size, part)
          delayed(part, delaysOfSets[sets[entry]][path] - delays[path], shifted)
          addMixed(sum, part, shifted, weights[entry], share)
        }
        filterOf({ ...designed, coefficients }, set, input, speaker).set(ifft(sum, samples))
      }
    }
  })
}

/** Adds weight·part to `sum`, with `share` of each bin taken from `shifted` instead. */
function addMixed(
  sum: Spectrum,
  part: Spectrum,
  shifted: Spectrum,
  weight: number,
  share: Float64Array,
): void {
  for (let k = 0; k < share.length; k++) {
    sum.re[k] += weight * (part.re[k] + share[k] * (shifted.re[k] - part.re[k]))
    sum.im[k] += weight * (part.im[k] + share[k] * (shifted.im[k] - part.im[k]))
  }
}
