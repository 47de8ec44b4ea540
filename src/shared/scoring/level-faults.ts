// Holes and steps in the level at the ears, each with its cause.
import { withSlopes } from '../design/fir/band-edges'
import { hertz, SIDE_NAMES } from '../measurement/findings'
import { type DescribedLoudspeaker, driversOf } from '../signal/roles'
import type { Band } from '../signal/spectrum'
import { leastBy } from '../signal/statistics'
import type { EarSpectrum } from './ear-spectrum'

const LEVEL_TOLERANCE_DB = 6
/** Where all drivers together are this far below their level in the band, the system plays nothing, and nothing is lost. */
const UNPLAYED_DB = -30
/** Every ear has narrow notches of its own here. */
const PINNA = { lowHz: 5000, highHz: 12000 }
/** Below those, a seat's own dips reach about 12 dB in a third octave. */
const GAP = { depthDb: 15, reachBands: 4 }
/** A third octave that lies this far below both neighbours with no filters holds a null of the room. */
const ROOM_NULL_DB = 3
/** Outside its band, a filter that leaves this little is not playing at all. */
const NOT_PLAYED_DB = -20
const HALF_BAND = 2 ** (1 / 6)

export interface LevelContext {
  readonly band: Band
  readonly loudspeakers?: readonly DescribedLoudspeaker[]
  /** For a level that was measured through filters, the one that was predicted. */
  readonly predicted?: EarSpectrum
}

/** How far the drivers' level lies below both of its neighbourhoods, where that makes a gap between two of them. */
function gapDb({ centresHz, roles, sides }: EarSpectrum, side: number, n: number): number {
  if (centresHz[n] > PINNA.lowHz || driversOf(roles, side).length < 2) return 0
  const { availableDb } = sides[side]
  const below = availableDb.slice(Math.max(0, n - GAP.reachBands), n)
  const above = availableDb.slice(n + 1, n + 1 + GAP.reachBands)
  const depthDb = Math.min(Math.max(...below), Math.max(...above)) - availableDb[n]
  return depthDb > GAP.depthDb ? depthDb : 0
}

/** By how much one third octave is too loud, or below 0 too quiet. It is 0 within the tolerance. */
function errorDb(spectrum: EarSpectrum, side: number, n: number): number {
  const { levelDb, targetDb, stereoDb, availableDb } = spectrum.sides[side]
  if (Math.max(availableDb[n], targetDb[n]) < UNPLAYED_DB) return 0
  const gap = gapDb(spectrum, side, n)
  if (gap > 0 && levelDb[n] < availableDb[n] + LEVEL_TOLERANCE_DB) return levelDb[n] - availableDb[n] - gap
  const offDb = (band: number): number => levelDb[band] - targetDb[band]
  const isOff = (band: number): boolean => Math.sign(offDb(n)) * offDb(band) > LEVEL_TOLERANCE_DB
  if (!isOff(n)) return 0
  if (isOff(n - 1) || isOff(n + 1)) return offDb(n)
  // One third octave alone is a notch or a resonance of ear and room, unless the filters make it where there was none.
  const isRoomNull = availableDb[n] < Math.min(availableDb[n - 1], availableDb[n + 1]) - ROOM_NULL_DB
  const isPinnaNotch = spectrum.centresHz[n] > PINNA.lowHz && spectrum.centresHz[n] < PINNA.highHz
  const makesHole = !isRoomNull && !isPinnaNotch && levelDb[n] < availableDb[n] - LEVEL_TOLERANCE_DB
  const makesPeak = levelDb[n] > Math.max(availableDb[n], stereoDb[n]) + LEVEL_TOLERANCE_DB
  return makesHole || makesPeak ? offDb(n) : 0
}

function causeOf(spectrum: EarSpectrum, side: number, n: number, context: LevelContext): string {
  const { band, loudspeakers, predicted } = context
  const [hz, error] = [spectrum.centresHz[n], errorDb(spectrum, side, n)]
  const speaker = spectrum.sides[side].strongest[n]
  const name = `“${loudspeakers?.[speaker].name ?? `Loudspeaker ${speaker + 1}`}”`
  const usable = loudspeakers?.[speaker].band
  const slopes = withSlopes(band)

  const levelIn = ({ sides }: EarSpectrum): number => sides[side].levelDb[n]
  if (predicted && Math.abs(levelIn(predicted) - levelIn(spectrum)) > LEVEL_TOLERANCE_DB / 2)
    return `That was not predicted. ${name} plays there: check its output and level, and that the head has not moved.`
  if (error > 0)
    return 'The filters are that much too strong there. Set a boost limit, or choose another method.'
  if (spectrum.roles[speaker] === 'neither') return `${name} could play it, but its role is “neither”.`
  if (usable && (hz < usable.lowHz * Math.SQRT2 || hz > usable.highHz / Math.SQRT2))
    return `${name} could play it, but that is beyond its usable band.`
  if (gapDb(spectrum, side, n) > 0) return 'No loudspeaker of the design plays there. Check the crossovers.'
  if (hz * HALF_BAND > band.lowHz && hz / HALF_BAND < band.highHz)
    return 'The filters cannot raise it within their limits. Raise the boost limit or the filter length, or narrow the band.'
  const isOnSlope = hz > slopes.lowHz && hz < slopes.highHz
  if (error < NOT_PLAYED_DB && !isOnSlope)
    return 'These filters play no plain stereo outside their band. Let them, or choose a method that does.'
  return isOnSlope
    ? 'The filters and plain stereo do not add up at the edge of the band. Move that edge, or allow more latency.'
    : `${name} is driven too little there, or cancels with its neighbour. Allow more latency or longer filters.`
}

/** A sentence or two for each run of third octaves that is too quiet or too loud at either ear. */
export function levelFaults(spectrum: EarSpectrum, context: LevelContext): string[] {
  const { centresHz } = spectrum
  const errors = centresHz.map((_, n) => [0, 1].map((side) => errorDb(spectrum, side, n)))
  return [-1, 1].flatMap((sign) => {
    const sizeAt = (n: number): number => Math.max(0, ...(errors[n] ?? []).map((db) => sign * db))
    const starts = [...centresHz.keys()].filter((n) => sizeAt(n) > 0 && sizeAt(n - 1) === 0)
    return starts.map((first) => {
      const run = [first]
      while (sizeAt(first + run.length) > 0) run.push(first + run.length)
      const worst = leastBy(run, (n) => -sizeAt(n))
      const ears = SIDE_NAMES.filter((_, side) => run.some((n) => sign * errors[n][side] > 0))
      const [from, to] = [first, first + run.length - 1].map((n) => hertz(centresHz[n]))
      const cause = causeOf(spectrum, errors[worst].indexOf(sign * sizeAt(worst)), worst, context)
      const where = run.length > 1 ? `From ${from} to ${to}` : `At ${from}`
      const who = ears.length > 1 ? 'the ears get' : `the ${ears[0]} ear gets`
      return `${where} ${who} up to ${sizeAt(worst).toFixed(0)} dB too ${sign < 0 ? 'little' : 'much'}. ${cause}`
    })
  })
}
