import { poseSchema } from '../geometry'
import { firstPositionWarning, positionIndex } from './choices'
import { rateOf } from './file-offer'
import { channelsOf, PATH_VARIABLE } from './mat-channels'
import type { Offer } from './offer'
import { type ImportOptions, loudspeakersOf } from './options'
import { inPathOrder } from './path-names'
import type { ResponseSource } from './source'

/**
 * A MAT file as a whole session is exported: h_ll to h_rr, or h_1l and so on, are matrices with a response for each head position, and
 * `positions`, if it is there, has a row of x, y, z and yaw for each. Any other file gives undefined.
 */
export function offerMatSession(
  source: ResponseSource,
  options: ImportOptions,
  onePosition: boolean,
): Offer | undefined {
  if (!source.mat) return undefined
  const { measurements, sampleRateHz } = options
  const { variables } = source.mat
  const paths = inPathOrder(variables.filter(({ name }) => PATH_VARIABLE.test(name)))?.map(channelsOf)
  const count = paths?.[0].length ?? 0
  if (!paths || count < 2 || paths.some(({ length }) => length !== count)) return undefined

  const poses = variables.find(({ name, shape }) => name === 'positions' && shape.join() === `${count},4`)
  const numbers = measurements ?? (onePosition ? [1] : paths[0].map((_, index) => index + 1))
  return {
    sampleRateHz: rateOf({ ...source, needsChoice: false }, sampleRateHz),
    positions: numbers.map((number) => {
      const index = positionIndex(number, count)
      const [xM, yM, zM, yawDeg] = [0, 1, 2, 3].map((column) => poses?.values?.[column * count + index])
      const pose = poseSchema.safeParse({ xM, yM, zM, yawDeg }).data
      const tracks = paths
        .map((responses) => responses[index])
        .map((channel) => ({
          ...channel,
          label: `${source.name}, ${channel.name}`,
          file: 0,
          delaySamples: 0,
        }))
      return { name: `Measurement ${number}`, pose, files: [0], tracks }
    }),
    suggested:
      paths.length === 2 * loudspeakersOf(options)
        ? [...paths.keys()]
        : `${source.name} holds ${paths.length / 2} loudspeakers, not ${loudspeakersOf(options)}.`,
    timeZeroSample: 0,
    warnings: !measurements && onePosition ? [firstPositionWarning(count)] : [],
  }
}
