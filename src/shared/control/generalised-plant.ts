import { blocks, type Matrix, product, scaled, zeros } from './matrix'
import type { StateSpace } from './state-space'

/**
 * x⁺ = a·x + b1·w + b2·u, z = c1·x + d11·w + d12·u, y = c2·x − w + d22·u (Samejima et al., eq. 11), with a
 * third pair of controlled variables, effort·u. Without it, a plant with any delay makes the problem singular.
 */
export interface GeneralisedPlant {
  readonly a: Matrix
  readonly b1: Matrix
  readonly b2: Matrix
  readonly c1: Matrix
  readonly d11: Matrix
  readonly d12: Matrix
  readonly c2: Matrix
  readonly d22: Matrix
  readonly effort: number
}

/** Builds the problem from the plant p and the weights m on T and s on S. The state is [x_m, x_s, x_p] and z is [z_m, z_s]. */
export function generalisedPlant(
  p: StateSpace,
  m: StateSpace,
  s: StateSpace,
  effort: number,
): GeneralisedPlant {
  const [minusB, minusD] = [scaled(s.b, -1), scaled(s.d, -1)]
  return {
    a: blocks([
      [m.a, 0, product(m.b, p.c)],
      [0, s.a, product(minusB, p.c)],
      [0, 0, p.a],
    ]),
    b1: blocks([[zeros(m.a.rows, 2)], [minusB], [zeros(p.a.rows, 2)]]),
    b2: blocks([[product(m.b, p.d)], [product(minusB, p.d)], [p.b]]),
    c1: blocks([
      [m.c, 0, product(m.d, p.c)],
      [0, s.c, product(minusD, p.c)],
    ]),
    d11: blocks([[zeros(2, 2)], [minusD]]),
    d12: blocks([[product(m.d, p.d)], [product(minusD, p.d)]]),
    c2: blocks([[zeros(2, m.a.rows + s.a.rows), scaled(p.c, -1)]]),
    d22: scaled(p.d, -1),
    effort,
  }
}
