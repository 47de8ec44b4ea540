import { Inflate, Zip, ZipDeflate } from 'fflate'
import { Refusal } from '../refusal'
import { joinBytes } from './byte-packing'
import { type ReadAt, viewOf } from './bytes'
import { MAX_DEFLATE_RATIO, requireAtMost } from '../limits'

/** Without the Zip64 extension, offsets have 32 bits and the count of entries has 16. */
export const ZIP_LIMITS = { bytes: 4_000_000_000, entryBytes: 2_000_000_000, entries: 65_000 } as const

interface NamedFile {
  readonly name: string
  readonly bytes: Uint8Array
}

/** Packs one file at a time, handing each piece of the archive to `emit`. */
export function createZipWriter(emit: (piece: Uint8Array) => void): {
  add(file: NamedFile): void
  end(): void
} {
  const zip = new Zip((error, piece) => {
    if (error) throw error
    emit(piece)
  })
  return {
    add({ name, bytes }) {
      // Sound hardly shrinks, and is most of a rig.
      const entry = new ZipDeflate(name, { level: /\.(wav|flac)$/.test(name) ? 0 : 6 })
      zip.add(entry)
      entry.push(bytes, true)
    },
    end: () => zip.end(),
  }
}

export function writeZip(files: readonly NamedFile[]): Uint8Array {
  const pieces: Uint8Array[] = []
  const writer = createZipWriter((piece) => pieces.push(piece))
  files.forEach(writer.add)
  writer.end()
  return joinBytes(pieces)
}

export interface ZipEntry {
  /** Relative, with `/` between its parts, and safe on every file system. */
  readonly name: string
  /** Unpacks the entry, never to more than its declared size, and checks its checksum. */
  read(): Uint8Array
}

const SIGNATURE = { local: 0x04034b50, central: 0x02014b50, end: 0x06054b50 }
const HEADER_BYTES = { local: 30, central: 46, end: 22 }
const METHOD = { stored: 0, deflated: 8 }
const UNIX_TYPE = { none: 0, folder: 4, file: 8 }
const MAX_DIRECTORY_BYTES = 64_000_000
const INFLATE_STEP_BYTES = 16384

const damaged = (cause: string): Refusal => new Refusal(`The zip is damaged: ${cause}. Ask for a new copy.`)

/**
 * The files of a zip, after checking every name and size (PKWARE's APPNOTE, section 4.3). The directory is read
 * here because fflate's own reader shows neither links nor checksums.
 */
export function readZip(sizeBytes: number, readAt: ReadAt): ZipEntry[] {
  const { directory, count } = readDirectory(sizeBytes, readAt)
  const view = viewOf(directory)
  const entries: ZipEntry[] = []
  let totalBytes = 0
  for (let at = 0, index = 0; index < count; index++) {
    if (at + HEADER_BYTES.central > directory.length || view.getUint32(at, true) !== SIGNATURE.central) {
      throw damaged('its directory is cut short')
    }
    const [flags, method, nameBytes, extraBytes, commentBytes] = [8, 10, 28, 30, 32].map((field) =>
      view.getUint16(at + field, true),
    )
    const [checksum, packedBytes, bytes, attributes, offset] = [16, 20, 24, 38, 42].map((field) =>
      view.getUint32(at + field, true),
    )
    at += HEADER_BYTES.central
    const name = new TextDecoder().decode(directory.subarray(at, at + nameBytes))
    at += nameBytes + extraBytes + commentBytes

    const quoted = JSON.stringify(name)
    const problem = Object.values(UNIX_TYPE).includes(attributes >>> 28)
      ? nameProblem(name)
      : 'is a link or a device'
    if (problem) throw new Refusal(`The entry ${quoted} ${problem}, so nothing was unpacked.`)
    if (name.endsWith('/')) continue
    if (flags & 1) throw new Refusal(`The entry ${quoted} is encrypted. Zip it again without a password.`)
    if (!Object.values(METHOD).includes(method)) {
      throw new Refusal(
        `The entry ${quoted} is packed by method ${method}; only deflate is read. Zip it again.`,
      )
    }
    requireAtMost(bytes, ZIP_LIMITS.entryBytes, `bytes in ${quoted}`)
    requireAtMost((totalBytes += bytes), ZIP_LIMITS.bytes, 'bytes to unpack')
    if (offset + packedBytes > sizeBytes || bytes > packedBytes * MAX_DEFLATE_RATIO) {
      throw damaged(`${quoted} promises more than it holds`)
    }
    const read = (): Uint8Array => {
      const packed = readAt(dataOffset(offset, readAt), packedBytes)
      const content = method === METHOD.stored ? packed : inflated(packed, bytes)
      if (content?.length !== bytes || crc32(content) !== checksum)
        throw damaged(`${quoted} does not match its size or checksum`)
      return content
    }
    entries.push({ name, read })
  }
  requireDistinct(entries.map(({ name }) => name))
  return entries
}

function readDirectory(sizeBytes: number, readAt: ReadAt): { directory: Uint8Array; count: number } {
  // Only a comment of up to 64 kB follows the closing record.
  const tailBytes = Math.min(sizeBytes, HEADER_BYTES.end + 0xffff)
  const tail = viewOf(readAt(sizeBytes - tailBytes, tailBytes))
  let at = tail.byteLength - HEADER_BYTES.end
  while (at >= 0 && tail.getUint32(at, true) !== SIGNATURE.end) at--
  if (at < 0) throw new Refusal('This is not a zip, or its end is missing.')
  const count = tail.getUint16(at + 10, true)
  const [bytes, offset] = [12, 16].map((field) => tail.getUint32(at + field, true))
  if (offset === 0xffffffff)
    throw new Refusal('Zip64 archives are not read. Unpack it yourself and open the folder.')
  requireAtMost(count, ZIP_LIMITS.entries, 'entries')
  if (offset + bytes > sizeBytes || bytes > MAX_DIRECTORY_BYTES)
    throw damaged('its directory is out of place')
  return { directory: readAt(offset, bytes), count }
}

function dataOffset(offset: number, readAt: ReadAt): number {
  const header = viewOf(readAt(offset, HEADER_BYTES.local))
  if (header.byteLength < HEADER_BYTES.local || header.getUint32(0, true) !== SIGNATURE.local) {
    throw damaged('an entry is not where its directory says')
  }
  return offset + HEADER_BYTES.local + header.getUint16(26, true) + header.getUint16(28, true)
}

/** Null unless the stream is sound and of this size. Small steps stop a false size before it costs memory. */
function inflated(packed: Uint8Array, sizeBytes: number): Uint8Array | null {
  const content = new Uint8Array(sizeBytes)
  let filled = 0
  const stream = new Inflate((piece) => {
    content.set(piece, filled)
    filled += piece.length
  })
  try {
    for (let at = 0; at < packed.length; at += INFLATE_STEP_BYTES) {
      stream.push(packed.subarray(at, at + INFLATE_STEP_BYTES), at + INFLATE_STEP_BYTES >= packed.length)
    }
  } catch {
    return null
  }
  return filled === sizeBytes ? content : null
}

const NAME_RULES: readonly [RegExp, string][] = [
  [/^\/|^[a-z]:/i, 'has an absolute path'],
  [/\\/, 'has a backslash in its path'],
  [/(^|\/)\.\.(\/|$)/, 'points out of its folder'],
  [
    /^$|\/\/|[. ](\/|$)|[\p{Cc}<>:"|?*]|^.{1024}/u,
    'has a name that some file systems would change or refuse',
  ],
  [/(^|\/)(con|prn|aux|nul|com\d|lpt\d)(\.|\/|$)/i, 'has the name of a Windows device'],
]

export function nameProblem(name: string): string | undefined {
  return NAME_RULES.find(([rule]) => rule.test(name))?.[1]
}

/** No two files or folders may be one and the same on a disk that ignores case and Unicode composition. */
function requireDistinct(names: readonly string[]): void {
  const seen = new Map<string, string>()
  for (const name of names) {
    let path = ''
    for (const part of name.split(/(?<=\/)/)) {
      path += part
      const key = path.replace(/\/$/, '').normalize('NFC').toUpperCase().toLowerCase()
      const other = seen.get(key)
      if (other !== undefined && (other !== path || path === name)) {
        throw new Refusal(
          `The entries ${JSON.stringify(other)} and ${JSON.stringify(path)} would overwrite each other, so nothing was unpacked.`,
        )
      }
      seen.set(key, path)
    }
  }
}

const CRC_TABLE = new Int32Array(256).map((_, value) => {
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0)
  return value
})

function crc32(bytes: Uint8Array): number {
  let crc = -1
  for (let n = 0; n < bytes.length; n++) crc = CRC_TABLE[(crc ^ bytes[n]) & 0xff] ^ (crc >>> 8)
  return ~crc >>> 0
}
