import { expect, test } from 'vitest'
import { soundSpeedRatio, warmedPlant } from './air-temperature'
import { pathMatrix, type Plant } from './paths'

/** A Gaussian pulse of unit area, whose shrunken form is known exactly. */
const pulse = (n: number, at: number, width: number) => Math.exp(-(((n - at) / width) ** 2) / 2) / width

test('the speed of sound is that of the tables', () => {
  expect(soundSpeedRatio(1)).toBeCloseTo(1.00171, 4)
  expect(331.3 * soundSpeedRatio(35, 0)).toBeCloseTo(351.9, 1)
})

test.each([15, -20])(
  'air %d °C warmer scales every delay after the first arrival, and no gain',
  (warmerC) => {
    const arrival = (loudspeaker: number, ear: number) => 500 + 130 * loudspeaker + 17 * ear
    const plant: Plant = {
      kind: 'plant',
      sampleRateHz: 48000,
      paths: pathMatrix(3, 2, (from, to) =>
        new Float64Array(800).map((_, n) => pulse(n, arrival(from, to), 3)),
      ),
    }
    const ratio = soundSpeedRatio(warmerC)
    const firstArrival = 494
    warmedPlant(plant, warmerC).paths.forEach((row, from) =>
      row.forEach((samples, to) => {
        const at = firstArrival + (arrival(from, to) - firstArrival) / ratio
        expect(
          Math.max(...samples.map((value, n) => Math.abs(value - pulse(n, at, 3 / ratio)))),
        ).toBeLessThan(1e-5)
      }),
    )
  },
)
