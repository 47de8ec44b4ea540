import { LIMITS, requireSampleRate } from '../limits'
import type { MatVariable } from '../formats/mat/variable'
import { inPathOrder } from './path-names'
import type { Channel, Channels } from './channels'

const RATE_NAME = /(^|\.)(fs|sr|rate|srate|sampl(e|ing)_?(rate|freq(uency)?)(_?hz)?)$/i

/** The longest axis is time. The others count the channels, first axis fastest. */
export function channelsOf({ name, shape, values }: MatVariable): Channel[] {
  const frames = Math.max(...shape)
  const count = (values?.length ?? 0) / frames
  if (!values || frames < 2 || !(count <= LIMITS.channels)) return []
  const axis = shape.indexOf(frames)
  const step = shape.slice(0, axis).reduce((product, size) => product * size, 1)
  return Array.from({ length: count }, (_, index) => {
    const start = (index % step) + Math.floor(index / step) * step * frames
    return {
      name: count > 1 ? `${name}:${index + 1}` : name,
      samples:
        step === 1
          ? values.subarray(start, start + frames)
          : new Float64Array(frames).map((_, n) => values[start + n * step]),
    }
  })
}

/**
 * The responses among a MAT file's variables: four vectors named after the paths, or else the file's only matrix.
 * Failing both, every vector is offered and the user chooses.
 */
export function matChannels(variables: readonly MatVariable[]): Channels {
  const arrays = variables
    .map((variable) => ({ ...variable, channels: channelsOf(variable) }))
    .filter(({ channels }) => channels.length > 0)
  const vectors = arrays.filter(({ channels }) => channels.length === 1)
  // The thesis saves h_ll beside its spectrum H_LL and its recording audio_ll.
  const named = [/(^|\.)h_[lr]{2}$/, /(^|\.)(h|ir|c)?_?[lr]{2}$/i]
    .map((pattern) => inPathOrder(vectors.filter(({ name }) => pattern.test(name))))
    .find(Boolean)
  const matrices = arrays.filter(({ channels }) => channels.length === 4)
  const hasNamedPaths = vectors.some(({ name }) => /(^|\.)h_[lr]{2}$/i.test(name))
  const only = hasNamedPaths ? undefined : [arrays, matrices].find((found) => found.length === 1)
  const chosen = named ?? only

  const rates = variables.filter(({ name, values }) => RATE_NAME.test(name) && values?.length === 1)
  const rate =
    rates.find(({ name }) => name === 'fs') ??
    (new Set(rates.map(({ values }) => values?.[0])).size === 1 ? rates[0] : undefined)
  return {
    sampleRateHz: rate?.values && requireSampleRate(rate.values[0]),
    channels: (chosen ?? arrays).flatMap(({ channels }) => channels).slice(0, LIMITS.channels),
    inOrder: chosen !== undefined,
    warnings:
      !named && only?.[0].channels.length === 4
        ? [
            `No variables are named after the paths. ${only[0].name} (${only[0].shape.join(' × ')}) was read as four responses.`,
          ]
        : [],
  }
}
