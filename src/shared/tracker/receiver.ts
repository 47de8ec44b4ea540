import type { Pose } from '../geometry'
import type { TrackerProtocol, TrackerReading } from '../rig/tracker'
import { ZERO_READING } from './calibration'
import { LOST_AFTER_SECONDS } from './follower'
import { decodePacket, type PacketFault } from './packets'

/** This is four times opentrack's rate. Up to a second's worth may come at once, as they do after a stall. */
const MOST_PACKETS_PER_SECOND = 1000

interface Reception {
  readonly state: 'waiting' | 'tracking' | 'lost'
  readonly accepted: number
  readonly packetsPerSecond: number
  readonly dropped: Readonly<Record<PacketFault | 'flooding', number>>
  /** The latest, in the tracker's own axes. */
  readonly reading: TrackerReading
}

export interface TrackerStatus extends Reception {
  readonly address: string
  readonly port: number
  /** This is the latest packet's, calibrated but not smoothed. */
  readonly pose: Pose
}

interface Receiver {
  /** Answers with the tracker's whole reading after this packet, or with null if the packet was dropped. */
  receive(bytes: Uint8Array, timeSeconds: number): TrackerReading | null
  reception(timeSeconds: number): Reception
}

/** Checks and counts a tracker's packets. Bad ones use up none of the allowance, so they cannot crowd good ones out. */
export function createReceiver(protocol: TrackerProtocol): Receiver {
  const dropped = { malformed: 0, unknown: 0, impossible: 0, oversized: 0, flooding: 0 }
  let reading = ZERO_READING
  let accepted = 0
  let lastSeconds = -Infinity
  let allowance = 0
  /** The count of packets, each fading with a time constant of one second. */
  let recent = 0

  return {
    receive(bytes, timeSeconds) {
      const decoded = decodePacket(protocol, bytes)
      const gapSeconds = timeSeconds - lastSeconds
      const allowed = Math.min(MOST_PACKETS_PER_SECOND, allowance + MOST_PACKETS_PER_SECOND * gapSeconds)
      if (typeof decoded === 'string' || allowed < 1) {
        dropped[typeof decoded === 'string' ? decoded : 'flooding']++
        return null
      }
      allowance = allowed - 1
      recent = recent * Math.exp(-gapSeconds) + 1
      lastSeconds = timeSeconds
      accepted++
      return (reading = { ...reading, ...decoded })
    },
    reception(timeSeconds) {
      const ageSeconds = timeSeconds - lastSeconds
      const state = accepted === 0 ? 'waiting' : ageSeconds > LOST_AFTER_SECONDS ? 'lost' : 'tracking'
      const packetsPerSecond = state === 'tracking' ? recent * Math.exp(-ageSeconds) : 0
      return { state, accepted, packetsPerSecond, dropped: { ...dropped }, reading }
    },
  }
}

const FAULT_WORDS: Readonly<Record<keyof Reception['dropped'], string>> = {
  malformed: 'malformed',
  unknown: 'with an unknown address',
  impossible: 'with impossible values',
  oversized: 'too large',
  flooding: 'over the limit of packets a second',
}

export function describeDropped({ dropped }: Reception): string {
  const counts = Object.entries(FAULT_WORDS).flatMap(([fault, words]) => {
    const count = dropped[fault as keyof typeof dropped]
    return count > 0 ? `${count} ${words}` : []
  })
  return counts.length > 0 ? `Dropped: ${counts.join(', ')}.` : 'No packet was dropped.'
}

export function describeReception(status: TrackerStatus): string {
  const { state, address, port } = status
  if (state === 'tracking') return 'The filters follow the tracker.'
  if (state === 'lost') return "The tracker's packets have stopped, so the filters glide to the nominal pose."
  if (Object.values(status.dropped).some(Boolean))
    return `Packets reach port ${port}, but none holds a pose. Check the protocol.`
  return `Waiting for packets at ${address}, UDP port ${port}. Until then the filters are those of the nominal pose.`
}
