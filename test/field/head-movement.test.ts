import { expect, test } from 'vitest'
import { designFilters } from '#shared/design/methods'
import { headDisplacement } from '#shared/evaluation/head-displacement'
import { NOMINAL_POSE, pointAt } from '#shared/geometry'
import { observationOf } from '#shared/evaluation/observation'
import { verify } from '#shared/scoring/verification'
import { convolvePaths } from '#shared/signal/convolution'
import { DATA, readPaths } from '#test/cli'
import { kemarFile } from '#test/lateral'

const SETS = [
  ['kemar-lateral', [30, -30]],
  ['kemar-four', [30, -30, 110, -110]],
] as const

test.skipIf(!DATA).each(SETS)('a head that has moved is found on %s', (folder, azimuthsDeg) => {
  const plantAt = (mm: number) => readPaths(kemarFile(DATA, mm, folder))
  const places = azimuthsDeg.map((azimuthDeg) => pointAt(azimuthDeg, 0, 1.4))
  const plant = plantAt(0)
  for (const mm of [5, -15, 30, -60]) {
    const { yM, yawDeg } = headDisplacement(plant, plantAt(mm), { places, pose: NOMINAL_POSE })
    expect(Math.abs(1000 * yM - mm)).toBeLessThan(2)
    expect(Math.abs(yawDeg)).toBeLessThan(0.5)
  }

  const { filters, band } = designFilters({ method: 'regularised', plants: [plant] })
  const { verdict, findings } = verify({
    filters,
    band,
    through: convolvePaths(plantAt(30), filters),
    observations: [observationOf('Centre', plant)],
    loudspeakers: places.map((place, index) => ({ name: `${index + 1}`, place })),
    throughUsableDb: null,
  })
  expect([verdict, findings[1].message]).toEqual([
    'failed',
    expect.stringMatching(
      places.length === 2
        ? /about (28|29|30|31|32) mm to the left, or a loudspeaker has/
        : /about (28|29|30|31|32) mm to the left\./,
    ),
  ])
})
