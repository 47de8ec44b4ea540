import { fromBuffer, type OscMessageOutput, type OscPacketOutput } from 'osc-min'
import { degrees } from '../geometry'
import type { TrackerProtocol, TrackerReading } from '../rig/tracker'

/** Why a packet was not used. */
export type PacketFault = 'malformed' | 'unknown' | 'impossible' | 'oversized'

/** OSC senders may give the place and the angles in separate packets. */
type Decoded = Partial<TrackerReading> | PacketFault

export const USUAL_PORTS: Readonly<Record<TrackerProtocol, number>> = { opentrack: 4242, osc: 9000 }

/** No tracker needs more than one Ethernet frame. */
const LARGEST_PACKET_BYTES = 1472
/** A camera's own coordinates reach a metre or two, and some senders count angles from 0 to 360. */
const LARGEST_LENGTH_M = 20
const LARGEST_ANGLE_DEG = 360
const OPENTRACK_BYTES = 48
const CENTIMETRES_PER_METRE = 100

const place = ([x, y, z]: readonly number[]): Partial<TrackerReading> => ({ x, y, z })
const angles = ([yaw, pitch, roll]: readonly number[]): Partial<TrackerReading> => ({ yaw, pitch, roll })

/** The angles of a rotation about z, then y, then x. A quaternion of no length gives NaN. */
function quaternion(parts: readonly number[]): Partial<TrackerReading> {
  const [w, x, y, z] = parts.map((part) => part / Math.hypot(...parts))
  return angles(
    [
      Math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z)),
      Math.asin(Math.max(-1, Math.min(1, 2 * (w * y - z * x)))),
      Math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y)),
    ].map(degrees),
  )
}

interface OscForm {
  readonly count: number
  read(values: readonly number[]): Partial<TrackerReading>
}

/** Keyed by an address' last part, so that `/SceneRotator/ypr` and `/bridge/quat` need no rows of their own. */
const OSC_FORMS = new Map<string, OscForm>([
  ['xyzypr', { count: 6, read: (values) => ({ ...place(values), ...angles(values.slice(3)) }) }],
  ['xyzquat', { count: 7, read: (values) => ({ ...place(values), ...quaternion(values.slice(3)) }) }],
  ['xyz', { count: 3, read: place }],
  ['ypr', { count: 3, read: angles }],
  ...['quat', 'quaternion', 'quaternions'].map((name) => [name, { count: 4, read: quaternion }] as const),
  ...['yaw', 'pitch', 'roll'].map((name): [string, OscForm] => [
    name,
    { count: 1, read: ([value]) => ({ [name]: value }) },
  ]),
])

function messagesIn(packet: OscPacketOutput): OscMessageOutput[] {
  return packet.oscType === 'bundle' ? packet.elements.flatMap(messagesIn) : [packet]
}

function decodeOsc(bytes: Uint8Array): Decoded {
  let messages: OscMessageOutput[]
  try {
    // The library reads from the underlying buffer, which must therefore end with the packet.
    messages = messagesIn(fromBuffer(Uint8Array.from(bytes)))
  } catch {
    return 'malformed'
  }
  let reading: Partial<TrackerReading> | undefined
  for (const { address, args } of messages) {
    if (!address.startsWith('/')) return 'malformed'
    const form = OSC_FORMS.get(address.slice(address.lastIndexOf('/') + 1))
    if (!form) continue
    const values = args.map(({ value }) => value).filter((value) => typeof value === 'number')
    if (values.length !== form.count || args.length !== form.count) return 'malformed'
    reading = { ...reading, ...form.read(values) }
  }
  return reading ?? 'unknown'
}

/** opentrack sends six little-endian doubles: x, y and z in centimetres, then yaw, pitch and roll. */
function decodeOpentrack(bytes: Uint8Array): Decoded {
  if (bytes.length !== OPENTRACK_BYTES) return 'malformed'
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const values = Array.from({ length: 6 }, (_, index) => view.getFloat64(8 * index, true))
  return { ...place(values.map((value) => value / CENTIMETRES_PER_METRE)), ...angles(values.slice(3)) }
}

/** What one UDP packet says, in the tracker's own axes. It never throws, whatever the bytes are. */
export function decodePacket(protocol: TrackerProtocol, bytes: Uint8Array): Decoded {
  if (bytes.length > LARGEST_PACKET_BYTES) return 'oversized'
  const decoded = protocol === 'osc' ? decodeOsc(bytes) : decodeOpentrack(bytes)
  if (typeof decoded === 'string') return decoded
  const isPossible = Object.entries(decoded).every(
    ([axis, value]) => Math.abs(value) <= ('xyz'.includes(axis) ? LARGEST_LENGTH_M : LARGEST_ANGLE_DEG),
  )
  return isPossible ? decoded : 'impossible'
}
