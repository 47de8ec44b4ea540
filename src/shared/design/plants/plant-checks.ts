import { about, Refusal } from '../../refusal'
import { commonRate, energyOf } from '../../signal/audio'
import { powerToDb } from '../../signal/decibels'
import { fftSizeOf } from '../../signal/fft'
import { pairPaths, perPath } from '../../signal/pair'
import { determinant, type PairSpectra } from '../../signal/pair-spectra'
import { type Plant, requireSignal } from '../../signal/paths'
import { type Band, binsIn, powerAt, powerOf } from '../../signal/spectrum'
import { bandMean, loudnessOf } from '../algebra/bin-algebra'
import type { DesignNote } from '../method'

/** Real heads stay below 40 dB even in the bass; a copied channel lies far above this. */
const SINGULAR_CONDITION_DB = 60
/** A side that is this much weaker than the other holds noise alone. No seat explains even half as much. */
const DEAD_DB = 40
const WEAK_DB = 20
/** Head shadowing is positive wherever the loudspeakers stand to the left and the right. */
const SWAPPED_DB = -2

/** Runs `check` on each position. When there are several, its refusal and its notes say which one is meant. */
export function checkEach<T>(positions: readonly T[], check: (position: T) => DesignNote[]): DesignNote[] {
  if (positions.length === 1) return check(positions[0])
  return positions.flatMap((position, index) => {
    const name = `Plant ${index + 1}`
    try {
      return check(position).map((note) => ({ ...note, message: `${name}: ${note.message}` }))
    } catch (error) {
      throw about(name, error)
    }
  })
}

export function requirePlants(plants: readonly Plant[]): void {
  if (plants.length === 0) throw new Refusal('A design needs at least one measured position; found none.')
  commonRate('The plants', plants)
  checkEach(plants, (plant) => {
    requireSignal(plant)
    for (const name of ['LL', 'RR'] as const) {
      if (energyOf(pairPaths(plant)[name]) > 0) continue
      throw new Refusal(`Path ${name} is silent. Check that loudspeaker and that ear, and measure again.`)
    }
    return []
  })
}

/** Refuses a plant that cannot be inverted in the band, and warns of one that looks wrongly connected. */
export function checkInBand(plant: PairSpectra, band: Band, sampleRateHz: number): DesignNote[] {
  const bins = binsIn(band, fftSizeOf(plant.LL), sampleRateHz)
  const powers = perPath((name) => powerOf(plant[name]))
  const { LL, LR, RL, RR } = perPath((name) => bandMean(powers[name], bins))
  const messages: string[] = []
  for (const [part, ratio] of [
    ['loudspeaker', (LL + LR) / (RL + RR)],
    ['ear', (LL + RL) / (LR + RR)],
  ] as const) {
    const gapDb = Math.abs(powerToDb(ratio))
    const found = `The ${ratio < 1 ? 'left' : 'right'} ${part} is ${gapDb.toFixed(0)} dB weaker than the other`
    const remedy = 'Check its cable and gain, and that the gate lets its sound in.'
    if (gapDb > DEAD_DB) throw new Refusal(`${found}, as good as silent. ${remedy}`)
    if (gapDb > WEAK_DB) messages.push(`${found}. ${remedy}`)
  }
  requireInvertible(plant, band, sampleRateHz)
  const naturalDb = loudnessOf([powers.LL, powers.RR], bins) - loudnessOf([powers.LR, powers.RL], bins)
  if (naturalDb < SWAPPED_DB) {
    messages.push(
      `Each loudspeaker is ${(-naturalDb).toFixed(0)} dB louder at the far ear than at the near one. Check that left ` +
        'and right are not swapped, and that the paths are in the order LL, LR, RL, RR.',
    )
  }
  return messages.map((message) => ({ severity: 'warning', message }))
}

export function requireInvertible(plant: PairSpectra, band: Band, sampleRateHz: number): void {
  const { first, last } = binsIn(band, fftSizeOf(plant.LL), sampleRateHz)
  const product = determinant(plant)
  let inverseCondition = 0
  for (let k = first; k <= last; k++) {
    const norm = powerAt(plant.LL, k) + powerAt(plant.LR, k) + powerAt(plant.RL, k) + powerAt(plant.RR, k)
    // |det H| / ‖H‖² is σ₂ / σ₁ when that is small.
    if (norm > 0) inverseCondition += powerAt(product, k) / norm ** 2
  }
  if (-powerToDb(inverseCondition / (last - first + 1)) > SINGULAR_CONDITION_DB) {
    throw new Refusal(
      `The plant is singular: its condition number is above ${SINGULAR_CONDITION_DB} dB across the band, so no ` +
        'filter can tell the ears apart. Check that two different loudspeakers played and two different ears ' +
        'were recorded, and that the gate lets both loudspeakers in.',
    )
  }
}
