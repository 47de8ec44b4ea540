import { expect } from 'vitest'
import type { Connection } from '#main/audio/connection'
import { playAndRecord } from '#main/audio/streams'
import { type Audio, peakOf } from '#shared/signal/audio'
import { pairPaths } from '#shared/signal/pair'
import { asymmetricPaths, directConvolution, errorDb, noise } from './signals'

export const sampleRateHz = 48000
export const plant = asymmetricPaths()
export const simulated = {
  kind: 'simulated',
  sampleRateHz,
  plant,
  seed: 1,
  noiseDb: -160,
  speed: 50,
} as const
export const jack = {
  kind: 'rtaudio',
  api: 'jack',
  inputDevice: 'room',
  outputDevice: 'room',
  sampleRateHz,
} as const
export const routing = { speakers: [1, 2], inputs: [1, 2, 3] } as const

export const noises = (seconds: number, rms = 0.05): Audio => ({
  sampleRateHz,
  channels: [1, 2].map((seed) => noise(seconds * sampleRateHz, seed, rms)),
})
export const take = (connection: Connection, changes: Partial<Parameters<typeof playAndRecord>[0]> = {}) =>
  playAndRecord({ connection, routing, stimulus: noises(0.1), ceilingDb: -6, ...changes })

/** A long take, in the middle of which `event` happens. */
export function interrupted(connection: Connection, event: () => void, signal?: AbortSignal) {
  let reports = 0
  return take(connection, { stimulus: noises(20), signal, onProgress: () => ++reports === 3 && event() })
}

export function expectThePlant(
  { channels: [left, right, loopback] }: Audio,
  [toLeft, toRight]: Audio['channels'],
) {
  const latency = loopback.findIndex((value) => Math.abs(value) > 1e-4)
  const heard = (fromLeft: ArrayLike<number>, fromRight: ArrayLike<number>) => {
    const other = directConvolution(toRight, fromRight)
    return directConvolution(toLeft, fromLeft).map((value, n) => value + other[n])
  }
  expect(latency).toBeGreaterThan(0)
  expect(errorDb(left.subarray(latency), heard(pairPaths(plant).LL, pairPaths(plant).RL))).toBeLessThan(-100)
  expect(errorDb(right.subarray(latency), heard(pairPaths(plant).LR, pairPaths(plant).RR))).toBeLessThan(-100)
  expect(errorDb(loopback.subarray(latency), heard([1], [1]))).toBeLessThan(-80)
}

export async function expectSilence(connection: Connection) {
  const { channels } = await take(connection, { stimulus: noises(0.3, 0) })
  expect(peakOf(channels[0])).toBeLessThan(1e-6)
}
