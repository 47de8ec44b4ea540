/** Each has a digit, as a numeric keypad is laid out like the ring. */
export const LANDMARKS = [
  { azimuthDeg: 0, name: 'Front', digit: '8' },
  { azimuthDeg: 45, name: 'Front left', digit: '7' },
  { azimuthDeg: 90, name: 'Left', digit: '4' },
  { azimuthDeg: 135, name: 'Back left', digit: '1' },
  { azimuthDeg: 180, name: 'Back', digit: '2' },
  { azimuthDeg: -135, name: 'Back right', digit: '3' },
  { azimuthDeg: -90, name: 'Right', digit: '6' },
  { azimuthDeg: -45, name: 'Front right', digit: '9' },
]

/** In words that need no sign convention. */
export function directionName(azimuthDeg: number): string {
  const landmark = LANDMARKS.find((each) => each.azimuthDeg === azimuthDeg)
  return landmark?.name ?? `${Math.abs(azimuthDeg)}° ${azimuthDeg > 0 ? 'left' : 'right'}`
}
