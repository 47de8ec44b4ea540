import { z } from 'zod'
import { writeMat } from '../formats/mat-writer'
import { Refusal } from '../refusal'
import type { PathSet } from '../signal/paths'
import { fromRows } from './matrix'
import { impulseResponse, type StateSpace } from './state-space'
import { weightsSchema } from './weights'

const rows = z.array(z.array(z.number()))

function hasShape(matrix: number[][], height: number, width: number): boolean {
  return matrix.length === height && matrix.every((row) => row.length === width)
}

/**
 * x(n+1) = a·x(n) + b·e(n), u(n) = c·x(n) + d·e(n) with e = r − y (Samejima et al., eq. 13). r is the wanted
 * and y the measured signal at the ears, and u drives the loudspeakers, each left first and at the plant's own level.
 */
export const controllerSchema = z
  .object({
    sampleRateHz: z.number().positive(),
    /** The bound on the weighted loop's H-infinity norm that the synthesis met. */
    gamma: z.number().positive(),
    a: rows,
    b: rows,
    c: rows,
    d: rows,
    /** Above 0, the controller fits only a plant that answers this much sooner than the measured one. */
    removedDelaySamples: z.number().int().nonnegative().default(0),
    /** The weights that the controller was made with. */
    weights: weightsSchema.optional(),
    /** FIR taps for the left and the right input, ahead of the loop: r = F·input. */
    prefilter: z.array(z.array(z.number()).min(1)).length(2).optional(),
  })
  .refine(
    ({ a, b, c, d }) =>
      hasShape(a, a.length, a.length) &&
      hasShape(b, a.length, 2) &&
      hasShape(c, 2, a.length) &&
      hasShape(d, 2, 2),
    'With n states, a must be n × n, b n × 2, c 2 × n and d 2 × 2.',
  )
export type Controller = Readonly<z.infer<typeof controllerSchema>>

export function stateSpaceOf({ a, b, c, d }: Controller): StateSpace {
  return { a: fromRows(a), b: fromRows(b, 2), c: fromRows(c), d: fromRows(d) }
}

const responses = new WeakMap<Controller['a'], PathSet>()

function responseIfStable(controller: Controller): PathSet | null {
  const response =
    responses.get(controller.a) ?? impulseResponse(stateSpaceOf(controller), controller.sampleRateHz)
  if (response) responses.set(controller.a, response)
  return response
}

export function isStableAlone(controller: Controller): boolean {
  return responseIfStable(controller) !== null
}

/** The controller's own impulse response, from e to u, with the loop open. */
export function controllerResponse(controller: Controller): PathSet {
  const response = responseIfStable(controller)
  if (!response) {
    throw new Refusal(
      'The controller is unstable on its own, so it would run away as soon as a microphone failed. Lower the gain of W_s.',
    )
  }
  return response
}

/** The text has one matrix row to a line. */
export function controllerJson(controller: Controller): string {
  return `${JSON.stringify(controller).replaceAll('],', '],\n')}\n`
}

/** The file is for `C = ss(a, b, c, d, 1 / sampleRateHz)` in Octave or MATLAB. */
export function controllerMat(controller: Controller): Uint8Array {
  const { sampleRateHz, gamma, a, b, c, d, removedDelaySamples, prefilter } = controller
  return writeMat({ sampleRateHz, gamma, a, b, c, d, removedDelaySamples, ...(prefilter && { prefilter }) })
}
