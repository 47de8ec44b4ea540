import { fromBuffer, type OscMessageOutput, type OscPacketOutput } from 'osc-min'
import { degrees } from '../geometry'
import type { TrackerAxis, TrackerProtocol, TrackerReading } from '../rig/tracker'

/** Why a packet was not used. */
export type PacketFault = 'malformed' | 'unknown' | 'impossible' | 'oversized'

export const QUATERNION_PARTS = ['qw', 'qx', 'qy', 'qz'] as const

/** OSC senders may spread a reading over several packets, down to one part of a quaternion in each. */
export type Values = Partial<Record<TrackerAxis | (typeof QUATERNION_PARTS)[number], number>>

export interface Packet {
  /** It is empty if there is a fault. */
  readonly values: Values
  readonly fault?: PacketFault
  /** The sender asks that the present pose become the origin. */
  readonly isRecentre?: boolean
  /** The OSC addresses that could not be read, made safe to print. */
  readonly unread?: readonly string[]
}

export const USUAL_PORTS: Readonly<Record<TrackerProtocol, number>> = {
  opentrack: 4242,
  osc: 9000,
  camera: 9000,
}

/** No tracker needs more than one Ethernet frame. */
const LARGEST_PACKET_BYTES = 1472
/** A camera's own coordinates reach a metre or two, and some senders count angles from 0 to 360. */
const LARGEST_LENGTH_M = 20
const LARGEST_ANGLE_DEG = 360
const OPENTRACK_BYTES = 48
const CENTIMETRES_PER_METRE = 100
const LONGEST_QUOTED_ADDRESS = 60

const place = ([x, y, z]: readonly number[]): Partial<TrackerReading> => ({ x, y, z })
const angles = ([yaw, pitch, roll]: readonly number[]): Partial<TrackerReading> => ({ yaw, pitch, roll })

/** The angles of a rotation about z, then y, then x. A quaternion of no length gives NaN. */
export function quaternion(parts: readonly number[]): Partial<TrackerReading> {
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
  read(values: readonly number[]): Values
}

/** Keyed by an address' last part, so that `/SceneRotator/ypr` and `/bridge/quat` need no rows of their own. */
const OSC_FORMS = new Map<string, OscForm>([
  ['xyzypr', { count: 6, read: (values) => ({ ...place(values), ...angles(values.slice(3)) }) }],
  ['xyzquat', { count: 7, read: (values) => ({ ...place(values), ...quaternion(values.slice(3)) }) }],
  ['xyz', { count: 3, read: place }],
  ['ypr', { count: 3, read: angles }],
  ...['quat', 'quaternion', 'quaternions'].map((name) => [name, { count: 4, read: quaternion }] as const),
  ...['x', 'y', 'z', 'yaw', 'pitch', 'roll', ...QUATERNION_PARTS].map((name): [string, OscForm] => [
    name,
    { count: 1, read: ([value]) => ({ [name]: value }) },
  ]),
])

function messagesIn(packet: OscPacketOutput): OscMessageOutput[] {
  return packet.oscType === 'bundle' ? packet.elements.flatMap(messagesIn) : [packet]
}

/** A lone letter takes its meaning from the part before it, since `/gyro/x` is no place and `/quat/x` is no length. */
function formName(address: string): string {
  const [last, parent] = address.toLowerCase().split('/').reverse()
  if (last.length > 1) return last
  if (parent.startsWith('quat')) return `q${last}`
  return /^(|xyz|pos|position|head|listener)$/.test(parent) ? last : ''
}

const faulty = (fault: PacketFault): Packet => ({ values: {}, fault })

function decodeOsc(bytes: Uint8Array): Packet {
  let messages: OscMessageOutput[]
  try {
    // The library reads from the underlying buffer, which must therefore end with the packet.
    messages = messagesIn(fromBuffer(Uint8Array.from(bytes)))
  } catch {
    return faulty('malformed')
  }
  const values: Values = {}
  const unread: string[] = []
  let [isRecentre, isMalformed, isKnown] = [false, false, false]
  for (const { address, args } of messages) {
    if (!address.startsWith('/')) return faulty('malformed')
    const name = formName(address)
    const form = OSC_FORMS.get(name)
    const numbers = args.map(({ value }) => value).filter((value) => typeof value === 'number')
    if (name === 'recentre' || name === 'recenter') {
      // A controller's button sends 0 when it is let go.
      isRecentre ||= numbers[0] !== 0
      isKnown = true
    } else if (form?.count === numbers.length && form.count === args.length) {
      Object.assign(values, form.read(numbers))
      isKnown = true
    } else {
      unread.push(address.slice(0, LONGEST_QUOTED_ADDRESS).replace(/[^ -~]/g, '?'))
      isMalformed ||= form !== undefined
    }
  }
  if (isKnown) return { values, isRecentre, unread }
  return { ...faulty(isMalformed ? 'malformed' : 'unknown'), unread }
}

/** opentrack sends six little-endian doubles: x, y and z in centimetres, then yaw, pitch and roll. */
function decodeOpentrack(bytes: Uint8Array): Packet {
  if (bytes.length !== OPENTRACK_BYTES) {
    // opentrack has no message for a recentre, so its port takes that of OSC.
    const { isRecentre } = decodeOsc(bytes)
    return isRecentre ? { values: {}, isRecentre } : faulty('malformed')
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const values = Array.from({ length: 6 }, (_, index) => view.getFloat64(8 * index, true))
  const metres = values.map((value) => value / CENTIMETRES_PER_METRE)
  return { values: { ...place(metres), ...angles(values.slice(3)) } }
}

/** What one UDP packet says, in the tracker's own axes. It never throws, whatever the bytes are. */
export function decodePacket(protocol: TrackerProtocol, bytes: Uint8Array): Packet {
  if (bytes.length > LARGEST_PACKET_BYTES) return faulty('oversized')
  const packet = protocol === 'opentrack' ? decodeOpentrack(bytes) : decodeOsc(bytes)
  const isPossible = Object.entries(packet.values).every(
    ([axis, value]) => Math.abs(value) <= ('xyz'.includes(axis) ? LARGEST_LENGTH_M : LARGEST_ANGLE_DEG),
  )
  return isPossible ? packet : faulty('impossible')
}
