import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { opentrackPacket, oscPacket, PACKET_FOR } from '#test/trackers'
import { radians } from '../geometry'
import {
  calibrate,
  calibratedPose,
  calibrateScale,
  formatAxes,
  parseAxes,
  usualCalibration,
  ZERO_READING,
} from './calibration'
import { decodePacket } from './packets'
import { createReceiver } from './receiver'

const POSE = { xM: 0.02, yM: -0.05, zM: 0.01, yawDeg: 12 }
const near = (values: object) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, 4)]))

function bundle(...elements: Buffer[]) {
  const sized = elements.flatMap((element) => [Buffer.of(0, 0, 0, element.length), element])
  return Buffer.concat([Buffer.from('#bundle\0'), Buffer.alloc(8), ...sized])
}

function oscReceiver() {
  const { receive, reception } = createReceiver()
  return {
    reception,
    receive: (bytes: Buffer, seconds: number) =>
      receive(decodePacket('osc', bytes), seconds)?.reading ?? null,
  }
}

describe('packets', () => {
  it.each(['osc', 'opentrack'] as const)('of %s give the pose with the usual axes', (protocol) => {
    const { reading } = createReceiver().receive(decodePacket(protocol, PACKET_FOR[protocol](POSE)), 0)
    expect(calibratedPose(usualCalibration(protocol), reading)).toEqual(near(POSE))
  })

  it('may come in parts, in bundles and as quaternions', () => {
    const receiver = oscReceiver()
    const turn = [Math.cos(radians(20)), 0, 0, Math.sin(radians(20))]
    receiver.receive(oscPacket('/xyz', [1, 2, 3]), 0)
    expect(receiver.receive(oscPacket('/bridge/quat', turn), 0)).toMatchObject(near({ y: 2, yaw: 40 }))
    const parts = [oscPacket('/SceneRotator/ypr', [-5, 6, 7]), oscPacket('/battery', [1])]
    expect(receiver.receive(bundle(...parts), 1)).toEqual({ x: 1, y: 2, z: 3, yaw: -5, pitch: 6, roll: 7 })
  })

  it.each([
    ['/SceneRotator/qw', '/SceneRotator/qx', '/SceneRotator/qy', '/SceneRotator/qz'],
    ['/quat/w', '/quat/x', '/quat/y', '/quat/z'],
  ])('may give a quaternion as %s and so on, in any order, and no half of one is used', (...addresses) => {
    const receiver = oscReceiver()
    const messages = (deg: number) =>
      [Math.cos(radians(deg / 2)), 0, 0, Math.sin(radians(deg / 2))].map((part, n) =>
        oscPacket(addresses[n], [part]),
      )
    const yaws = (packets: Buffer[], seconds: number) =>
      packets.map((packet) => Math.round(receiver.receive(packet, seconds).yaw))
    expect(yaws(messages(40), 0)).toEqual([0, 0, 0, 40])
    expect(yaws(messages(90).reverse(), 1)).toEqual([40, 40, 40, 90])
    expect(yaws([bundle(...messages(-30))], 2)).toEqual([-30])
  })

  it('may give one length each, which a gyroscope is not taken for', () => {
    const receiver = oscReceiver()
    receiver.receive(bundle(oscPacket('/head/Y', [0.5]), oscPacket('/gyro/x', [3]), oscPacket('/z', [2])), 0)
    expect(receiver.reception(0)).toMatchObject({ reading: { x: 0, y: 0.5, z: 2 }, unread: ['/gyro/x'] })
  })

  it.each(['osc', 'opentrack'] as const)('on the port of %s may ask for a recentre', (protocol) => {
    const asks = (address: string, ...values: number[]) =>
      Boolean(decodePacket(protocol, oscPacket(address, values)).isRecentre)
    expect([asks('/recentre'), asks('/head/recenter', 1), asks('/recentre', 0), asks('/yaw', 1)]).toEqual([
      true,
      true,
      false,
      false,
    ])
  })

  it('are dropped and counted when bad or too many, and the reading stays', () => {
    const receiver = oscReceiver()
    const good = oscPacket('/xyz', [1, 2, 3])
    for (let count = 0; count < 1200; count++) receiver.receive(good, 5)
    const bad = [
      good.subarray(0, -2),
      oscPacket('/xyz', [1, 2]),
      oscPacket('/constructor', [1]),
      oscPacket('/xyzypr', [0, NaN, 0, 0, 0, 0]),
      oscPacket('/xyz', [1e9, 0, 0]),
      oscPacket('/quat', [0, 0, 0, 0]),
      Buffer.alloc(60_000),
    ]
    for (const packet of bad) expect(receiver.receive(packet, 5.1)).toBeNull()
    expect(receiver.reception(5.2)).toMatchObject({
      state: 'tracking',
      accepted: 1000,
      dropped: { malformed: 2, unknown: 1, impossible: 3, oversized: 1, flooding: 200 },
      reading: { x: 1, y: 2, z: 3 },
    })
    expect(receiver.reception(6).state).toBe('lost')
    expect(decodePacket('opentrack', opentrackPacket([0, 0, 0, Infinity, 0, 0])).fault).toBe('impossible')
    expect(decodePacket('opentrack', good).fault).toBe('malformed')
  })

  it('never throw or give a non-finite value, however they are damaged', () => {
    const whole = bundle(PACKET_FOR.osc(POSE), bundle(oscPacket('/quat', [1, 0, 0, 0])))
    const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.constantFrom(0, 44, 98, 127, 252, 255)))
    const holds = fc.property(damage, fc.nat(whole.length), (changes, cut) => {
      const bytes = Buffer.from(whole)
      for (const [at, value] of changes) bytes[at] = value
      const decoded = decodePacket('osc', bytes.subarray(0, whole.length - cut))
      return Object.values(decoded.values).every(Number.isFinite)
    })
    fc.assert(holds, { seed: 1, numRuns: 500 })
  })
})

describe('calibration', () => {
  const rest = { x: 0.1, y: -0.2, z: 0.6, yaw: 3, pitch: 175, roll: 0 }
  const seated = calibrate(usualCalibration('osc'), 'origin', rest)

  it('finds the origin, the axes and their signs from untidy movements', () => {
    const left = calibrate(seated, 'left', { ...rest, z: 0.52, x: 0.12 })
    const forward = calibrate(left, 'forward', { ...rest, y: -0.13, x: 0.08 })
    const turned = calibrate(forward, 'turn', { ...rest, pitch: -160, yaw: 8 })
    expect(formatAxes(turned.axes)).toBe('y,-z,x,pitch')
    expect(calibratedPose(turned, { ...rest, y: -0.18, z: 0.65, x: 0.11, pitch: -173 })).toEqual(near(POSE))
  })

  it('finds the scale from a measured move, scales no angle, and keeps the scale through other steps', () => {
    const scaled = calibrateScale(seated, 0.1, { ...rest, y: 0.05, x: 0.12 })
    const turned = calibrate(scaled, 'turn', { ...rest, yaw: 30 })
    expect(calibratedPose(turned, { ...rest, x: 0.15, y: -0.325, z: 0.625, yaw: 15 })).toEqual(near(POSE))
    expect(() => calibrateScale(seated, 0.1, rest)).toThrow('saw 0 mm sideways')
    expect(() => calibrateScale(seated, 0.1, { ...rest, y: -0.1, x: 0.2 })).toThrow('slanting')
  })

  it('refuses a movement that is small or unclear, and axes that are not a set', () => {
    expect(() => calibrate(seated, 'left', { ...rest, x: 0.11 })).toThrow(/too little movement/)
    expect(() => calibrate(seated, 'forward', { ...rest, x: 0.2, z: 0.5 })).toThrow(/about equally/)
    expect(() => calibrate(usualCalibration('osc'), 'turn', ZERO_READING)).toThrow(/Turn at least 10°/)
    for (const text of ['x,x,z,yaw', 'x,y,z', 'x,y,yaw,z', 'x,y,z,yaw,roll'])
      expect(() => parseAxes(text)).toThrow(/Expected x, y and z/)
  })
})
