import type { Calibration } from '#shared/measurement/analyse'
import { Refusal } from '#shared/refusal'
import type { Rig } from '#shared/rig'
import type { CurveRecord, TakeKind } from '#shared/rig/records'

export type NamedCurve = Pick<CurveRecord, 'name' | 'points'>

export interface Microphones {
  readonly inputs: number[]
  /** Each microphone's calibration, if it has one. */
  readonly curves: readonly (NamedCurve | undefined)[]
}

/** The two ears, or for a reference take the one free-field microphone. */
export function microphonesFor({ setup, curves }: Rig, kind: TakeKind): Microphones {
  const microphones = kind === 'reference' ? [setup.reference] : [setup.ears.left, setup.ears.right]
  const used = microphones.map(({ calibrationId }) => {
    const curve = curves.find(({ id }) => id === calibrationId)
    if (calibrationId && !curve) {
      throw new Refusal(
        'A microphone’s calibration is no longer in the rig. Restore it from the trash, or choose another in the Rig step.',
      )
    }
    return curve
  })
  return { inputs: microphones.map(({ input }) => input), curves: used }
}

export function calibrationOf([left, right]: Microphones['curves']): Calibration {
  return { left: left?.points ?? null, right: right?.points ?? null }
}
