import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import type { Pose } from '#shared/geometry'

/** An OSC message of floats, written from the specification and not with the library that reads it. */
export function oscPacket(address: string, values: readonly number[]) {
  const padded = (text: string) => Buffer.from(text.padEnd(4 * Math.floor(text.length / 4) + 4, '\0'))
  const floats = Buffer.alloc(4 * values.length)
  values.forEach((value, index) => floats.writeFloatBE(value, 4 * index))
  return Buffer.concat([padded(address), padded(`,${'f'.repeat(values.length)}`), floats])
}

export const opentrackPacket = (values: readonly number[]) => Buffer.from(Float64Array.from(values).buffer)

/** What each kind of tracker sends for a pose, with its usual axes. */
export const PACKET_FOR = {
  osc: ({ xM, yM, zM, yawDeg }: Pose) => oscPacket('/xyzypr', [xM, yM, zM, yawDeg, 0, 0]),
  opentrack: ({ xM, yM, zM, yawDeg }: Pose) =>
    opentrackPacket([100 * yM, 100 * zM, -100 * xM, -yawDeg, 0, 0]),
}

export async function freePort() {
  const probe = createSocket('udp4')
  await once(probe.bind(0, '127.0.0.1'), 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  return port
}

/** A stand-in for a tracker, on the loopback address. `port` is free for the product to listen on. */
export async function startTracker() {
  const socket = createSocket('udp4')
  await once(socket.bind(0, '127.0.0.1'), 'listening')
  const port = await freePort()
  let timer: NodeJS.Timeout | undefined
  const send = (packet: Uint8Array) => socket.send(packet, port, '127.0.0.1')
  return {
    port,
    send,
    /** Sends a hundred packets a second, or falls silent. */
    repeat(packet: (() => Uint8Array) | null) {
      clearInterval(timer)
      if (packet) timer = setInterval(() => send(packet()), 10)
    },
    stop() {
      clearInterval(timer)
      socket.close()
    },
  }
}
