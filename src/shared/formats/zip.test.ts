import fc from 'fast-check'
import { strToU8, unzipSync, type Zippable, zipSync } from 'fflate'
import { expect, test } from 'vitest'
import { Refusal } from '../refusal'
import { readerOf, viewOf } from './bytes'
import { readZip, writeZip } from './zip'

const TEXT = strToU8('crosstalk '.repeat(50))
const list = (bytes: Uint8Array) => readZip(bytes.length, readerOf(bytes))
const unpack = async (bytes: Uint8Array) =>
  Promise.all((await list(bytes)).map(async ({ name, read }) => ({ name, bytes: await read() })))

/** Sets a 32-bit field in the directory's first entry. */
function withField(zip: Uint8Array, field: number, value: number) {
  const view = viewOf(zip)
  view.setUint32(view.getUint32(zip.length - 6, true) + field, value, true)
  return zip
}

test('files come back as they went in, here and in fflate', async () => {
  const files = [
    { name: 'rig/größe.json', bytes: TEXT },
    { name: 'rig/empty', bytes: new Uint8Array(0) },
    { name: 'rig/takes/long.wav', bytes: new Uint8Array(200_000).map((_, n) => n * n) },
  ]
  const zip = await writeZip(files)
  const printed = (some: typeof files) => some.map(({ name, bytes }) => `${name} ${bytes}`)
  expect(printed(await unpack(zip))).toEqual(printed(files))
  expect(printed(Object.entries(unzipSync(zip)).map(([name, bytes]) => ({ name, bytes })))).toEqual(
    printed(files),
  )
  expect(await unpack(zipSync({ folder: { stored: [TEXT, { level: 0 }] } }))).toEqual([
    { name: 'folder/stored', bytes: TEXT },
  ])
})

/** Info-ZIP 3.0 wrote this with -fz, which forces the extension's records. */
const zip64 = () =>
  Buffer.from(
    'UEsDBC0AAAAAACCXk11o52d6//////////8BABQAYQEAEAAEAAAAAAAAAAQAAAAAAAAAbGVmdFBLAQIeAy0AAAAAACCXk11o52d6BAAAAP////8BAAwAAAAAAAEAAACkgQAAAABhAQAIAAQAAAAAAAAAUEsGBiwAAAAAAAAAHgMtAAAAAAAAAAAAAQAAAAAAAAABAAAAAAAAADsAAAAAAAAANwAAAAAAAABQSwYHAAAAAHIAAAAAAAAAAQAAAFBLBQYAAAAAAQABADsAAAD/////AAA=',
    'base64',
  )

test('a Zip64 archive is read', async () => {
  expect(await unpack(zip64())).toEqual([{ name: 'a', bytes: strToU8('left') }])
})

test('too many entries are refused by their count, before the second is read', async () => {
  const zip = zip64()
  const end = zip.indexOf('PK\x06\x06')
  for (const count of [24, 32]) zip.writeUint32LE(250_002, end + count)
  for (const count of [14, 12]) zip.writeUint16LE(0xffff, zip.length - count)
  await expect(list(zip)).rejects.toThrow('Found 250,002 entries; the limit is 250,000')
})

test('an entry that cannot be read is refused with its own cause', async () => {
  const [CHECKSUM, PLACE, FIRST_DATA_BYTE, RESERVED_BLOCK_TYPE] = [16, 42, 31, 0b111]
  const zip = () => zipSync({ a: TEXT })
  await expect(unpack(withField(zip(), CHECKSUM, 1))).rejects.toThrow('"a" does not match its checksum')
  await expect(unpack(withField(zip(), PLACE, 1))).rejects.toThrow('"a" is not where the directory says')
  await expect(unpack(zip().with(FIRST_DATA_BYTE, RESERVED_BLOCK_TYPE))).rejects.toThrow('is damaged: "a"')

  const failure = Object.assign(new Error('EIO'), { syscall: 'read' })
  let readAt = readerOf(zip())
  const [entry] = await readZip(zip().length, (offset, length) => readAt(offset, length))
  readAt = () => {
    throw failure
  }
  await expect(entry.read()).rejects.toBe(failure)
})

test.each<[Zippable, RegExp]>([
  [{ '../x': TEXT }, /points out/],
  [{ 'a/../../x': TEXT }, /points out/],
  [{ '/tmp/x': TEXT }, /absolute/],
  [{ 'C:x': TEXT }, /absolute/],
  [{ 'a\\..\\x': TEXT }, /backslash/],
  [{ 'a/.. /x': TEXT }, /would change/],
  [{ 'rig.json:stream': TEXT }, /would change/],
  [{ 'a\0b': TEXT }, /would change/],
  [{ 'a/NUL.txt': TEXT }, /Windows device/],
  [{ link: [TEXT, { os: 3, attrs: 0o120777 << 16 }] }, /is a link/],
  [{ 'rig.json': TEXT, 'RIG.json': TEXT }, /overwrite each other/],
  [{ 'takes/a': TEXT, 'Takes/b': TEXT }, /overwrite each other/],
  [{ '\u00e9': TEXT, 'e\u0301': TEXT }, /overwrite each other/],
  [{ a: TEXT, 'a/b': TEXT }, /overwrite each other/],
])('entry %# is refused before anything is unpacked', async (files, message) => {
  await expect(list(zipSync(files))).rejects.toThrow(message)
})

test('sizes are bounded by the directory, and the data by its size', async () => {
  const SIZE = 24
  await expect(list(withField(zipSync({ a: TEXT }), SIZE, 3e9))).rejects.toThrow('the limit is 2,000,000,000')
  await expect(list(withField(zipSync({ a: TEXT }), SIZE, 1e9))).rejects.toThrow(
    'promises more than it holds',
  )
  await expect(unpack(withField(zipSync({ a: new Uint8Array(1e6) }), SIZE, 10))).rejects.toThrow(
    'does not match its size',
  )
  await expect(list(TEXT)).rejects.toThrow('not a zip')
})

test('a cut or changed zip is refused, or gives the same data', async () => {
  const zip = zipSync({ a: TEXT, b: [TEXT, { level: 0 }] })
  const place = fc.nat(zip.length - 1)
  const damaged = fc.oneof(
    place.map((end) => zip.slice(0, end)),
    fc.tuple(place, fc.nat(255)).map(([at, value]) => zip.with(at, value)),
  )
  const property = fc.asyncProperty(damaged, async (bytes) => {
    let files: Awaited<ReturnType<typeof unpack>> = []
    try {
      files = await unpack(bytes)
    } catch (error) {
      expect(error).toBeInstanceOf(Refusal)
    }
    for (const file of files) expect(file.bytes).toEqual(TEXT)
  })
  await fc.assert(property, { seed: 7, numRuns: 400 })
})
