import { expect, test } from 'vitest'
import { usualCalibration } from '../tracker/calibration'
import { setupFromTemplate } from './templates'
import { type TrackerCalibration, trackerSetupSchema } from './tracker'
import { setupForDesign, trackerChanges } from './tracker-frame'

const ofRig = usualCalibration('opentrack')
const own = { ...ofRig, scale: 2.4, origin: { ...ofRig.origin, z: 0.7 } }
const design = { tracker: { protocol: 'opentrack', calibration: own, ofRig } }
const rigWith = (calibration: TrackerCalibration | null, protocol = 'opentrack') => ({
  ...setupFromTemplate('room', 'Rig', () => 'id'),
  tracker: trackerSetupSchema.parse({ calibration, input: { protocol } }),
})
const used = (setup: ReturnType<typeof rigWith>) => setupForDesign(setup, design).tracker?.calibration

test('a listener’s bank follows the head in the coordinates of its own takes', () => {
  expect(used(rigWith(null))).toEqual(own)
  expect(used(rigWith(ofRig))).toEqual(own)
  expect(used(rigWith(null, 'osc'))).toBeNull()
})

test('a later recentre moves the origin alone, and a later set-up is a concern', () => {
  const origin = { ...ofRig.origin, x: 0.1 }
  const [recentred, rescaled] = [rigWith({ ...ofRig, origin }), rigWith({ ...ofRig, scale: 1.1 })]
  expect(used(recentred)).toEqual({ ...own, origin })
  expect(used(rescaled)).toEqual({ ...own, scale: 1.1 })
  expect(trackerChanges(recentred, design)).toEqual([])
  expect(trackerChanges(rescaled, design)).toEqual([expect.stringContaining('set up again')])
})
