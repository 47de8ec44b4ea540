import { createSocket, type Socket } from 'node:dgram'
import { once } from 'node:events'
import { isDeepStrictEqual } from 'node:util'
import { toBuffer } from 'osc-min'
import { calibratedPose, usualCalibration } from '#shared/tracker/calibration'
import { POSE_PARTS, type TrackedPose } from '#shared/tracker/follower'
import { decodePacket, type Packet, USUAL_PORTS } from '#shared/tracker/packets'
import { createReceiver, type TrackerStatus } from '#shared/tracker/receiver'
import { messageOf, Refusal } from '#shared/refusal'
import type { TrackerCalibration, TrackerInput, TrackerReading } from '#shared/rig/tracker'
import { steadySeconds } from '../audio/clock'

const LOOPBACK = '127.0.0.1'

export interface TrackerListener {
  status(): TrackerStatus
  /** Makes the head's present pose the origin. It refuses while no head is seen. */
  recentre(): void
  /** Takes a reading of the window's camera. With `isShared`, the pose also goes to the port as OSC. */
  feed(reading: TrackerReading, isShared: boolean): void
  close(): Promise<void>
}

interface Owner {
  /** It is asked at each packet, so that a new calibration counts at once. */
  calibration(): TrackerCalibration | null
  onRecentre(origin: TrackerReading): void
  onPose(tracked: TrackedPose): void
}

async function bind(socket: Socket, port: number, address: string): Promise<void> {
  await once(socket.bind(port, address), 'listening').catch((error: NodeJS.ErrnoException) => {
    socket.close()
    const cause = error.code === 'EADDRINUSE' ? 'another program is using it' : messageOf(error)
    throw new Refusal(`Cannot listen for the tracker on UDP port ${port}: ${cause}. Choose another port.`)
  })
}

/** Listens for a head tracker's packets. It runs outside the audio process, which hears of good packets alone. */
export async function listenToTracker(
  { protocol, port: chosenPort, openToNetwork }: TrackerInput,
  owner: Owner,
): Promise<TrackerListener> {
  const isCamera = protocol === 'camera'
  const address = openToNetwork && !isCamera ? '0.0.0.0' : LOOPBACK
  const port = chosenPort ?? USUAL_PORTS[protocol]
  const usual = usualCalibration(protocol)
  const receiver = createReceiver()
  let recentres = 0
  /** A recentre holds until the owner's origin changes, so that it also works where nothing can be stored. */
  let recentred: { readonly from: TrackerReading; readonly to: TrackerReading } | undefined

  function calibration(): TrackerCalibration {
    const owned = owner.calibration() ?? usual
    if (recentred && !isDeepStrictEqual(recentred.from, owned.origin)) recentred = undefined
    return recentred ? { ...owned, origin: recentred.to } : owned
  }

  function tryRecentre(): boolean {
    const { state, steady } = receiver.reception(steadySeconds())
    if (state !== 'tracking') return false
    recentred = { from: (owner.calibration() ?? usual).origin, to: steady }
    recentres++
    owner.onRecentre(steady)
    return true
  }

  function take(packet: Packet): TrackedPose | undefined {
    const timeSeconds = steadySeconds()
    const received = receiver.receive(packet, timeSeconds, calibration().scale)
    if (packet.isRecentre) tryRecentre()
    if (!received) return undefined
    const inForce = calibration()
    const stale = POSE_PARTS.filter((part) => received.stale.includes(inForce.axes[part].axis))
    const tracked = { pose: calibratedPose(inForce, received.reading), timeSeconds, stale }
    owner.onPose(tracked)
    return tracked
  }

  const socket = createSocket('udp4')
  if (!isCamera) socket.on('message', (bytes) => take(decodePacket(protocol, bytes)))
  // The camera only sends, and leaves its port free for `play`.
  await bind(socket, isCamera ? 0 : port, address)
  // A failed read loses one packet. If all fail, the tracker shows as lost.
  socket.on('error', () => undefined)
  return {
    status() {
      const reception = receiver.reception(steadySeconds())
      const inForce = calibration()
      const pose = calibratedPose(inForce, reception.reading)
      return { ...reception, protocol, address, port, calibration: inForce, recentres, pose }
    },
    recentre() {
      if (!tryRecentre()) throw new Refusal('The tracker sees no head, so it cannot be recentred.')
    },
    feed(values, isShared) {
      const tracked = isCamera ? take({ values }) : undefined
      if (!tracked || !isShared) return
      const args = [...POSE_PARTS.map((part) => tracked.pose[part]), 0, 0]
      socket.send(toBuffer({ address: '/xyzypr', args }), port, LOOPBACK)
    },
    close: () => new Promise((resolve) => socket.close(resolve)),
  }
}
