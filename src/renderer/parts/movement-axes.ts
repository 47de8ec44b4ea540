import type { Axis } from '../plots/trace'

// The rig's y and yaw count to the left. Plots count to the right, so that left is on the left, as in the top view.

export const SIDEWAYS_AXIS: Axis = { label: 'Head to the right', unit: 'cm' }
export const TURNING_AXIS: Axis = { label: 'Head turned to the right', unit: '°' }

export const rightwardsCm = (yM: number): number => 0 - 100 * yM
export const rightwardsDeg = (yawDeg: number): number => 0 - yawDeg
