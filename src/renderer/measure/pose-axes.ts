interface Scaled {
  readonly scale: number
  readonly field: { readonly unit: string; readonly min: number; readonly max: number; readonly help: string }
}

const offset = (towards: string, away: string): Scaled => ({
  scale: 100,
  field: {
    unit: 'cm',
    min: -1000,
    max: 1000,
    help: `How far the head is ${towards} its nominal place, in cm; negative is ${away}.`,
  },
})
const TURN_HELP = 'How far the nose is turned to the left, in degrees; negative is to the right.'

/** The columns of a table of head positions. A field shows the pose's value times `scale`. */
export const POSE_AXES = [
  { value: 'yM', label: 'Left', ...offset('to the left of', 'to the right') },
  { value: 'xM', label: 'Forward', ...offset('ahead of', 'behind') },
  { value: 'zM', label: 'Up', ...offset('above', 'below') },
  {
    value: 'yawDeg',
    label: 'Turned left',
    scale: 1,
    field: { unit: '°', min: -180, max: 180, help: TURN_HELP },
  },
] as const
