import { expect, it } from 'vitest'
import { radians } from '../geometry'
import { readingOfFace } from './face-pose'

it('reads a head that turns to its left about the ears as a turn alone', () => {
  // The listener faces the camera, so their left is the picture's right. The ears are 2 cm to it, 1 cm low, 60 cm away.
  const [sin, cos] = [Math.sin(radians(25)), Math.cos(radians(25))]
  const matrix = [cos, 0, -sin, 0, 0, 1, 0, 0, sin, 0, cos, 0, 2 + 3 * sin, -1, -60 + 3 * cos, 1]
  expect(Object.values(readingOfFace(matrix))).toEqual(
    [-0.6, 0.02, -0.01, 25, 0, 0].map((value) => expect.closeTo(value, 9)),
  )
})
