import { expect, test } from 'vitest'
import { loadKemar } from '#main/kemar'
import { NOMINAL_POSE } from '../geometry'
import { cropPaths, lengthOf } from '../signal/paths'
import { simulatePlants } from '../simulation/plant'
import { sceneOfPairs } from '../simulation/scenes'
import { headDisplacement } from './head-displacement'
import { describeMovement } from './head-movement'

async function found(scene, offset) {
  const [stored, moved] = simulatePlants(
    await loadKemar(),
    scene,
    [NOMINAL_POSE, { ...NOMINAL_POSE, ...offset }],
    48000,
  )
  const places = scene.loudspeakers.map(({ place }) => place)
  // The later take has another time origin.
  return headDisplacement(stored, cropPaths(moved, -37, lengthOf(moved)), { pose: NOMINAL_POSE, places })
}

test('a pair shows a sideways movement to 2 mm and a turn to half a degree, and says nothing of forward', async () => {
  const { xM, yM, yawDeg } = await found(sceneOfPairs('free-field', 'stereo'), {
    xM: 0.01,
    yM: -0.03,
    yawDeg: 2,
  })
  expect(xM).toBeNull()
  expect(Math.abs(yM + 0.03)).toBeLessThan(0.002)
  expect(Math.abs(yawDeg - 2)).toBeLessThan(0.5)
})

test('loudspeakers in front and behind show forward too', async () => {
  const { xM, yM } = await found(sceneOfPairs('free-field', 'ceiling', 'headrest'), { xM: -0.012, yM: 0.008 })
  expect(Math.hypot(xM + 0.012, yM - 0.008)).toBeLessThan(0.002)
})

test('a movement is told in words', () => {
  expect(describeMovement({ xM: null, yM: 0.0081, yawDeg: -2.2 })).toBe(
    '8 mm to the left, turned 2° to the right',
  )
})
