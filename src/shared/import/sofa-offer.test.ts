import { expect, test } from 'vitest'
import { fixture, survivesDamage } from '#test/damage'
import { readHrirSet } from '../formats/sofa/index'
import { nearestSpeaker } from '../formats/sofa/layout'
import { NOMINAL_POSE, pointAt } from '../geometry'
import { pairPaths, PATH_NAMES } from '../signal/pair'
import type { Plant } from '../signal/paths'
import { inspectSource } from './inspect'
import type { ImportOptions } from './options'
import { assemble, offerOf } from './plants'
import { readSource } from './source'

async function imported(name: string, options: ImportOptions = {}, bytes = fixture(name)) {
  return assemble(await offerOf([await readSource({ name, bytes })], options), options)
}

/** A fixture's response ends in a sample whose digits are its measurement, receiver and emitter. */
function marksOf(plant: Plant) {
  const paths = pairPaths(plant)
  const ends = PATH_NAMES.map((name) => paths[name].findLastIndex((value) => value !== 0))
  return {
    marks: PATH_NAMES.map((name, n) => paths[name][ends[n]] * 2 ** 16),
    delays: ends.map((end) => end - 15),
  }
}

test.each<[string, ImportOptions, number[], number[]]>([
  ['free-field.sofa', { azimuthsDeg: [30, -30] }, [211, 221, 511, 521], [2, 9, 11, 3]],
  ['free-field.sofa', { emitters: [3, 4] }, [311, 321, 411, 421], [0, 0, 0, 0]],
  ['turntable.sofa', { azimuthsDeg: [30, 330] }, [111, 121, 311, 321], [0, 0, 0, 0]],
  ['room.sofa', { measurements: [2] }, [411, 421, 211, 221], [0, 0, 0, 0]],
  ['emitters-fire.sofa', { azimuthsDeg: [30, -30], measurements: [2] }, [213, 223, 212, 222], [1, 6, 5, 2]],
  ['emitters-fir-e.sofa', { azimuthsDeg: [30, -30], measurements: [2] }, [213, 223, 212, 222], [1, 6, 5, 2]],
])('%s with %j gives the right responses after their delays', async (name, options, marks, delays) => {
  const { positions, warnings } = await imported(name, options)
  expect(marksOf(positions[0].plant)).toEqual({ marks, delays })
  expect([...warnings, ...positions[0].warnings]).toEqual([])
})

test('measurements become head positions', async () => {
  const posesOf = async (name: string) =>
    (await imported(name, { measurements: [1, 2] })).positions.map(({ pose }) => pose)
  const nominal = { xM: 0, yM: 0, zM: 0, yawDeg: 0 }
  expect(await posesOf('room.sofa')).toEqual([nominal, { ...nominal, yM: 0.1 }])
  expect(await posesOf('emitters-fire.sofa')).toEqual([nominal, { ...nominal, yawDeg: 10 }])
})

test.each([
  ['mirrored.sofa', [211, 221, 511, 521], /contradicts the declared sides/],
  ['misdeclared-ears.sofa', [211, 221, 511, 521], /receiver 1 on the right side.*data contradicts/],
  ['right-ear-first.sofa', [221, 211, 521, 511], /receiver 2 as the left ear, and the data agrees/],
])('%s is imported with a warning about its sides', async (name, marks, warning) => {
  const { positions, warnings } = await imported(name, { azimuthsDeg: [30, -30] })
  expect(marksOf(positions[0].plant).marks).toEqual(marks)
  expect(warnings).toEqual([expect.stringMatching(warning)])
})

test('every choice that is made for the user is stated', async () => {
  expect((await imported('emitters-fire.sofa')).warnings.join()).toMatch(
    /the first was taken.*30° and −30° were taken/,
  )
  expect((await imported('free-field.sofa', { azimuthsDeg: [33, -30] })).warnings.join()).toMatch(
    /azimuth 33°.*number 2 at 30°/,
  )
})

test.each<[string, ImportOptions, RegExp]>([
  [
    'free-field.sofa',
    { azimuthsDeg: [55, -30] },
    /no loudspeaker at azimuth 55° and ear height; the nearest is number 2 at 30°/,
  ],
  ['free-field.sofa', { azimuthsDeg: [2, -2] }, /both the left and the right/],
  ['room.sofa', { measurements: [3] }, /no measurement \(head position\) 3: the file holds 2/],
  ['hollow.sofa', {}, /promises 20,000,000,000 values/],
])('%s with %j is refused', async (name, options, message) => {
  await expect(imported(name, options)).rejects.toThrow(message)
})

test('a raised loudspeaker is found by its azimuth, unless one at ear height is near', () => {
  const speakers = [pointAt(30, 45, 1), pointAt(-30, 45, 1), pointAt(-35, 0, 1), pointAt(0, 90, 1)]
  expect([30, -30, 0].map((azimuthDeg) => nearestSpeaker(speakers, NOMINAL_POSE, azimuthDeg))).toMatchObject([
    { speaker: 0, fits: true },
    { speaker: 2, fits: true },
    { fits: false },
  ])
})

test('a heap that would hang the HDF5 library is refused', async () => {
  const bytes = Buffer.from(fixture('room.sofa'))
  const heap = bytes.indexOf('GCOL')
  await expect(imported('a', {}, bytes.fill(0, heap + 16, heap + 32))).rejects.toThrow('broken global heap')
})

test('a set of HRIRs has its delays applied', async () => {
  const { directions, distanceM } = await readHrirSet(fixture('free-field.sofa'))
  expect([distanceM, ...directions.map(({ azimuthDeg }) => azimuthDeg)]).toEqual([1.5, 0, 30, 90, -90, -30])
  expect([directions[1].left[4 + 2], directions[1].right[7 + 9]]).toEqual([0.5, 0.25])
})

test('a damaged SOFA file is refused or read, and leaves the library fit for the next', async () => {
  const files = ['free-field.sofa', 'room.sofa', 'emitters-fir-e.sofa'].map(fixture)
  await survivesDamage(
    files,
    async (bytes) => {
      await inspectSource(await readSource({ name: 'a', bytes }))
      await imported('a', {}, bytes.slice())
    },
    200,
  )
  expect(marksOf((await imported('room.sofa')).positions[0].plant).marks).toEqual([311, 321, 111, 121])
})
