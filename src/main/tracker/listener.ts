import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import type { Pose } from '#shared/geometry'
import { calibratedPose, usualCalibration } from '#shared/tracker/calibration'
import { USUAL_PORTS } from '#shared/tracker/packets'
import { createReceiver, type TrackerStatus } from '#shared/tracker/receiver'
import { messageOf, Refusal } from '#shared/refusal'
import type { TrackerCalibration, TrackerInput } from '#shared/rig/tracker'
import { steadySeconds } from '../audio/clock'

interface TrackerListener {
  status(): TrackerStatus
  close(): Promise<void>
}

/**
 * Listens for a head tracker's packets. It runs outside the audio process, which hears of good packets alone.
 * `calibration` is asked at each packet, so that a new one counts at once.
 */
export async function listenToTracker(
  { protocol, port: chosenPort, openToNetwork }: TrackerInput,
  calibration: () => TrackerCalibration | null,
  onPose: (pose: Pose, timeSeconds: number) => void,
): Promise<TrackerListener> {
  const address = openToNetwork ? '0.0.0.0' : '127.0.0.1'
  const port = chosenPort ?? USUAL_PORTS[protocol]
  const usual = usualCalibration(protocol)
  const receiver = createReceiver(protocol)
  const socket = createSocket('udp4', (bytes) => {
    const timeSeconds = steadySeconds()
    const reading = receiver.receive(bytes, timeSeconds)
    if (reading) onPose(calibratedPose(calibration() ?? usual, reading), timeSeconds)
  })
  await once(socket.bind(port, address), 'listening').catch((error: NodeJS.ErrnoException) => {
    socket.close()
    const cause = error.code === 'EADDRINUSE' ? 'another program is using it' : messageOf(error)
    throw new Refusal(`Cannot listen for the tracker on UDP port ${port}: ${cause}. Choose another port.`)
  })
  // A failed read loses one packet. If all fail, the tracker shows as lost.
  socket.on('error', () => undefined)
  return {
    status() {
      const reception = receiver.reception(steadySeconds())
      return { ...reception, address, port, pose: calibratedPose(calibration() ?? usual, reception.reading) }
    },
    close: () => new Promise((resolve) => socket.close(resolve)),
  }
}
