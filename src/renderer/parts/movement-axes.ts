import type { Axis } from '../plots/trace'

export const SIDEWAYS_AXIS: Axis = { label: 'Head to the right', unit: 'cm' }
export const TURNING_AXIS: Axis = { label: 'Head turned to the right', unit: '°' }
