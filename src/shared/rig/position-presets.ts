import { degrees, NOMINAL_POSE, type Pose } from '../geometry'

export type NamedPose = Pose & { readonly name: string }

const at = (name: string, offset: Partial<Pose> = {}): NamedPose => ({ name, ...NOMINAL_POSE, ...offset })

// The thesis gives its turns as marks 1 cm apart on the dummy's neck, and not the neck's size. The angles here
// assume this radius; they place the simulated head and label plots, and can be edited.
const NECK_RADIUS_CM = 5.6

const turns = (side: 'left' | 'right', firstNumber: number): NamedPose[] =>
  [1, 2, 3, 4].map((cm, index) =>
    at(`0${firstNumber + index} · ${cm} cm turn ${side}`, {
      yawDeg: (side === 'left' ? 1 : -1) * Math.round(degrees(cm / NECK_RADIUS_CM)),
    }),
  )

const thesisCentre = at('01 · centred')
const thesisTurns = [...turns('left', 2), ...turns('right', 6)]
const thesisLeans = [
  at('10 · 6 cm left', { yM: 0.06 }),
  at('20 · 6 cm right', { yM: -0.06 }),
  at('30 · 13.5 cm forward', { xM: 0.135 }),
]

const eachSide = (amounts: readonly number[], place: (amount: number) => NamedPose): NamedPose[] =>
  [1, -1].flatMap((sign) => amounts.map((amount) => place(sign * amount)))

const sideways = (cm: number): NamedPose =>
  at(`${Math.abs(cm)} cm ${cm > 0 ? 'left' : 'right'}`, { yM: cm / 100 })

const turned = (yawDeg: number): NamedPose =>
  at(`${Math.abs(yawDeg)}° ${yawDeg > 0 ? 'left' : 'right'}`, { yawDeg })

const forward = (cm: number): NamedPose =>
  at(`${Math.abs(cm)} cm ${cm > 0 ? 'forward' : 'back'}`, { xM: cm / 100 })

/** A row of places 5 cm apart, this far ahead of the centre. */
const row = (cm: number): NamedPose[] => {
  const { name } = forward(cm)
  const places = eachSide([5, 10], sideways).map((place) => ({ ...place, name: `${name}, ${place.name}` }))
  return [at(name), ...places].map((place) => ({ ...place, xM: cm / 100 }))
}

export const POSITION_PRESETS = {
  centre: { label: 'Centre only', positions: [at('Centre')] },
  star: {
    label: 'Centre, then sideways, forward and turning',
    positions: [
      at('Centre'),
      ...eachSide([3], sideways),
      ...eachSide([2], forward),
      ...eachSide([8], turned),
    ],
  },
  lateral: {
    label: 'Centre, and 3 and 6 cm to each side',
    positions: [at('Centre'), ...eachSide([3, 6], sideways)],
  },
  // Reflections can be followed across 3 cm or 10°. Direct sound alone can be followed across more than twice that.
  'tracking-line': {
    label: 'Head tracking: every 3 cm to ±15 cm',
    positions: [at('Centre'), ...eachSide([3, 6, 9, 12, 15], sideways)],
  },
  'tracking-turns': {
    label: 'Head tracking: to ±9 cm, and turns to ±20°',
    positions: [at('Centre'), ...eachSide([3, 6, 9], sideways), ...eachSide([10, 20], turned)],
  },
  'tracking-grid': {
    label: 'Head tracking: a grid of 20 × 10 cm',
    positions: [at('Centre'), ...eachSide([5, 10], sideways), ...row(5), ...row(-5)],
  },
  'thesis-turns': { label: 'Thesis table A.1: head turns', positions: [thesisCentre, ...thesisTurns] },
  'thesis-leans': { label: 'Thesis table A.2: leaning', positions: [thesisCentre, ...thesisLeans] },
  thesis: { label: 'Thesis tables A.1 and A.2', positions: [thesisCentre, ...thesisTurns, ...thesisLeans] },
} satisfies Record<string, { label: string; positions: NamedPose[] }>
export type PositionPreset = keyof typeof POSITION_PRESETS

/** How to get from the nominal position to `pose`, in words. */
export function describePose({ xM, yM, zM, yawDeg }: Pose): string {
  const part = (value: number, unit: string, positive: string, negative: string): string[] =>
    value === 0 ? [] : [`${Number(Math.abs(value).toFixed(1))}${unit} ${value > 0 ? positive : negative}`]
  const parts = [
    ...part(100 * yM, ' cm', 'to the left', 'to the right'),
    ...part(100 * xM, ' cm', 'forward', 'back'),
    ...part(100 * zM, ' cm', 'up', 'down'),
    ...part(yawDeg, '°', 'to the left', 'to the right').map((turn) => `turned ${turn}`),
  ]
  return parts.join(', ') || 'centred, facing ahead'
}
