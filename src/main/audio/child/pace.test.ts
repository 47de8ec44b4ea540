import { expect, it } from 'vitest'
import { seededRandom } from '#shared/signal/random'
import { watchPace } from './pace'

const BLOCK_SECONDS = 0.01

/** Three seconds of a device that loses `lost` blocks before each block, watched by a thread that is often late. */
function dropoutsOf(lost: (block: number) => number, speed = 1) {
  const random = seededRandom(1)
  const pace = watchPace(BLOCK_SECONDS)
  let lostBlocks = 0
  for (let block = 1; block <= 300; block++) {
    lostBlocks += lost(block)
    const seconds = ((block + lostBlocks) * BLOCK_SECONDS) / speed + random() ** 4 * 0.03
    expect(pace.isPlausible(block, seconds)).toBe(true)
  }
  return pace.dropouts()
}

it('takes neither jitter nor a slow clock for a dropout', () => {
  expect(dropoutsOf(() => 0, 0.999)).toBe(0)
})

it('counts each time that the device loses a block or more', () => {
  expect(dropoutsOf((block) => ({ 90: 1, 200: 5 })[block] ?? 0)).toBe(2)
})

it('refuses a device that runs faster than real time', () => {
  expect(watchPace(BLOCK_SECONDS).isPlausible(300, 0.3)).toBe(false)
})
