import { expect, test } from 'vitest'
import { parseAxes } from '#shared/tracker/calibration'
import { playCommand } from './play-command'

test("the command carries today's outputs and the tracker's set-up, and no text of the user's", () => {
  const bank = { name: 'Sofa; $HOME', loudspeakers: ['a', 'b'].map((id) => ({ id, output: 1 })) }
  const origin = { x: -0.031234, y: 0.1, z: 0.55, yaw: 4, pitch: 0, roll: 0 }
  const setup = {
    loudspeakers: [
      { id: 'b', output: 3 },
      { id: 'a', output: 4 },
    ],
    levels: { ceilingDb: -18 },
    tracker: {
      input: { protocol: 'osc', port: 9001 },
      following: { smoothingMs: 40, predictionMs: 75 },
      calibration: { origin, axes: parseAxes('-z,x,y,-yaw') },
    },
  }
  expect(playCommand(bank, setup)).toBe(
    'transaural play music.wav --bank sofa-home.mat --api API --device NAME --speakers 4,3 --ceiling -18 --tracker osc ' +
      '--tracker-port 9001 --tracker-axes -z,x,y,-yaw --tracker-origin -0.0312,0.1,0.55,4,0,0 --set predictionMs=75',
  )
})
