import { z } from 'zod'
import { weightsSchema } from './weights'

const levels = z.array(z.number())
const perPathLevels = z.object({ LL: levels, LR: levels, RL: levels, RR: levels })

const figuresSchema = z.object({
  /** A report of the first release has neither of these two. */
  effectiveDb: z.number().optional(),
  weakestBandDb: z.number().optional(),
  separationDb: z.number(),
  colourationDb: z.number(),
  boostDb: z.number(),
})

const positionSchema = z.object({
  naturalDb: z.number(),
  /** Null where the loop is unstable. */
  loop: figuresSchema
    .extend({
      /** The absolute gain from r to the intended ear, averaged like β. A loop that tracked would have 0 dB. */
      gainDb: z.number(),
    })
    .nullable(),
  /** The loop behind a pre-filter, whether or not the controller comes with it. */
  prefiltered: figuresSchema.nullable(),
  leastSquares: figuresSchema,
})
export type PositionReport = z.infer<typeof positionSchema>

/** Everything that is shown of a feedback design. It is stored beside the controller. */
export const reportSchema = z.object({
  sampleRateHz: z.number(),
  band: z.object({ lowHz: z.number(), highHz: z.number() }),
  gamma: z.number(),
  states: z.number(),
  weights: weightsSchema,
  model: z.object({
    states: z.number(),
    /** The states that come from singular values; the others are for the bass and the bulk delay. */
    hankelOrder: z.number(),
    /** The model's error, relative to the gated plant. */
    errorDb: z.number(),
    /** Null if the whole response was modelled. */
    gateMs: z.number().nullable(),
    /** The bulk delay that the model holds as exact shift states. */
    delaySamples: z.number(),
    /** A bulk delay too long for the model. It stays in the plant and counts as uncertainty. */
    omittedDelaySamples: z.number(),
    /** The bulk delay that the user had taken out of model and plant alike. */
    removedDelaySamples: z.number(),
  }),
  /** The checks come from the finished controller's response, with no use of the Riccati solution. A loop that is unstable on the model is refused. */
  checks: z.object({
    /** ‖[W_m·T; W_s·S; effort·CS]‖∞ on the model, which must not exceed γ. */
    norm: z.number(),
    /** The largest ‖ΔT‖∞ over the positions. Below 1, the small-gain theorem proves them all stable. */
    smallGain: z.number(),
    /** The difference between the loop run sample by sample and its frequency response, at the nominal position. */
    simulationErrorDb: z.number(),
  }),
  leastSquares: z.object({ taps: z.number(), delaySamples: z.number() }),
  positions: z.array(positionSchema),
  notes: z.array(z.object({ severity: z.enum(['info', 'warning']), message: z.string() })),
  /** Levels in dB at `frequenciesHz`, but for the singular values, which are relative to the largest. */
  curves: z.object({
    hankelDb: levels,
    frequenciesHz: levels,
    measured: perPathLevels,
    modelled: perPathLevels,
    modelError: perPathLevels,
    uncertaintyMatrix: levels,
    uncertaintySums: levels,
    /** The responses from inputs to ears at each position. The loop's is without a pre-filter. */
    positions: z.array(z.object({ loop: perPathLevels.nullable(), leastSquares: perPathLevels })),
    prefilter: z.array(levels),
  }),
})
export type FeedbackReport = Readonly<z.infer<typeof reportSchema>>

/** What Samejima et al. print for their KEMAR plant (section 4.2). They state neither angle nor band. */
export const PAPER_FIGURES = {
  loop: { separationDb: 16.9, widthM: 0.1, colourationDb: 5.4 },
  leastSquares: { separationDb: 24.2, widthM: 0.075, colourationDb: 7.2 },
}

export const WHY_NO_SOUND_CARD =
  'The loop cannot be closed through a PC sound card. It needs a microphone in each of the listener’s ears and an ' +
  'answer within the same sample; a sound card’s buffers add milliseconds that the controller knows nothing of, and ' +
  'the loop may then howl. It is designed, simulated and exported here, for a DSP that works sample by sample.'

/** The table of positions, by column head, in dB. LS is least squares. An unstable loop has no figures. */
export const POSITION_COLUMNS: Readonly<Record<string, (position: PositionReport) => number | undefined>> = {
  Effective: ({ loop }) => loop?.effectiveDb,
  Weakest: ({ loop }) => loop?.weakestBandDb,
  'Natural β': ({ naturalDb }) => naturalDb,
  β: ({ loop }) => loop?.separationDb,
  σ: ({ loop }) => loop?.colourationDb,
  'σ pre-filtered': ({ prefiltered }) => prefiltered?.colourationDb,
  Gain: ({ loop }) => loop?.gainDb,
  Boost: ({ loop }) => loop?.boostDb,
  'LS eff.': ({ leastSquares }) => leastSquares.effectiveDb,
  'LS β': ({ leastSquares }) => leastSquares.separationDb,
  'LS σ': ({ leastSquares }) => leastSquares.colourationDb,
}
