/** 1, 2 or 5 times a power of ten, which divides `span` into at most `count` steps. */
export function roundStep(span: number, count: number): number {
  const power = 10 ** Math.floor(Math.log10(span / count))
  return power * ([1, 2, 5].find((factor) => factor * power * count >= span) ?? 10)
}

/** The multiples of `step` from `min` to `max`, with those that only rounding puts outside. */
export function ticksEvery(step: number, { min, max }: { min: number; max: number }): number[] {
  const first = Math.ceil(min / step - 1e-9)
  return Array.from({ length: Math.floor(max / step + 1e-9) - first + 1 }, (_, n) => (first + n) * step)
}
