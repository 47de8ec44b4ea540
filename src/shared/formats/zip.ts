import type * as ZipJs from '@zip.js/zip.js/lib/zip-core-native.js'
import { joined } from '../joined'
import { MAX_DEFLATE_RATIO, requireAtMost } from '../limits'
import { messageOf, Refusal } from '../refusal'
import type { ReadAt } from './bytes'
import type { NamedBytes } from './named-bytes'

export const ZIP_LIMITS = {
  /** Any zip may unpack to this much. */
  bytes: 4_000_000_000,
  /** A larger rig is mostly sound, which hardly shrinks, so a zip that swells more than this is no rig. */
  growth: 10,
  /** Node reads no larger file in one piece. */
  entryBytes: 2_000_000_000,
  /** The directory is held in memory. */
  entries: 250_000,
} as const

const loadLibrary = (): Promise<typeof ZipJs> => import('@zip.js/zip.js/lib/zip-core-native.js')

/** The archive piece by piece, so that only one file is in memory at a time. It is Zip64 where it has to be. */
export async function* zipPieces(
  files: Iterable<NamedBytes> | AsyncIterable<NamedBytes>,
): AsyncGenerator<Uint8Array> {
  const { Uint8ArrayReader, Writer, ZipWriter } = await loadLibrary()
  const pieces: Uint8Array[] = []
  const sink = new Writer()
  sink.writeUint8Array = async (piece) => void pieces.push(piece)
  const zip = new ZipWriter(sink, { useWebWorkers: false })
  for await (const { name, bytes } of files) {
    // Sound hardly shrinks, and is most of a rig.
    await zip.add(name, new Uint8ArrayReader(bytes), /\.(wav|flac)$/.test(name) ? { level: 0 } : {})
    yield* pieces.splice(0)
  }
  await zip.close()
  yield* pieces
}

export async function writeZip(files: Parameters<typeof zipPieces>[0]): Promise<Uint8Array> {
  const pieces: Uint8Array[] = []
  for await (const piece of zipPieces(files)) pieces.push(piece)
  return joined(Uint8Array, pieces)
}

export interface ZipEntry {
  /** Relative, with `/` between its parts, and safe on every file system. */
  readonly name: string
  /** Unpacks the entry, never to more than its declared size, and checks its checksum. */
  read(): Promise<Uint8Array>
}

/** An empty zip is its closing record alone. */
const MIN_ZIP_BYTES = 22
const METHODS = { stored: 0, deflated: 8 }
/** These are the top four bits of an entry's attributes. */
const UNIX_TYPES = { none: 0, folder: 4, file: 8 }

const damaged = (cause: string): Refusal => new Refusal(`The zip is damaged: ${cause}. Ask for a new copy.`)

/** Why an entry could not be unpacked. A failure of the disk is no damage to the zip, and is passed on. */
function entryError(library: typeof ZipJs, quoted: string, error: unknown): unknown {
  const cause = {
    [library.ERR_INVALID_CRC32]: 'does not match its checksum',
    [library.ERR_INVALID_UNCOMPRESSED_SIZE]: 'does not match its size',
    [library.ERR_INVALID_COMPRESSED_DATA]: 'holds data that cannot be unpacked',
    [library.ERR_LOCAL_FILE_HEADER_NOT_FOUND]: 'is not where the directory says',
    [library.ERR_ENTRY_DATA_OUT_OF_BOUNDS]: 'runs past the end of the zip',
  }[messageOf(error)]
  if (cause) return damaged(`${quoted} ${cause}`)
  return isDiskError(error) ? error : new Refusal(`Cannot unpack ${quoted}: ${messageOf(error)}.`)
}

const isDiskError = (error: unknown): boolean => error instanceof Error && 'syscall' in error

/** The files of a zip, after checking every name and size. */
export async function readZip(sizeBytes: number, readAt: ReadAt): Promise<ZipEntry[]> {
  const library = await loadLibrary()
  const { ERR_EOCDR_NOT_FOUND, Reader, Uint8ArrayWriter, ZipReader } = library
  const source = new Reader(null)
  source.size = sizeBytes
  source.readUint8Array = async (offset, length) => readAt(offset, Math.min(length, sizeBytes - offset))
  const zip = new ZipReader(source, {
    useWebWorkers: false,
    checkCrc32: true,
    // The first release set a flag in the local headers only. The directory's size and checksum still hold.
    checkLocalDirectory: false,
    // The names are checked below, where a refusal can say what is wrong with them.
    filenameValidation: 'tolerant',
  })
  const entries: ZipEntry[] = []
  let [packedBytes, totalBytes, entryCount] = [0, 0, 0]
  // The count is known from the first entry on, long before the entries fill the memory.
  const onprogress = (_: number, count: number): void => void (entryCount = count)
  try {
    for await (const entry of zip.getEntriesGenerator({ onprogress })) {
      requireAtMost(entryCount, ZIP_LIMITS.entries, 'entries')
      const quoted = JSON.stringify(entry.filename)
      requireReadable(entry, quoted)
      if (entry.directory) continue
      totalBytes += entry.uncompressedSize
      requireAtMost(totalBytes, Math.max(ZIP_LIMITS.bytes, ZIP_LIMITS.growth * sizeBytes), 'bytes to unpack')
      packedBytes += entry.compressedSize
      if (packedBytes > sizeBytes || entry.uncompressedSize > entry.compressedSize * MAX_DEFLATE_RATIO) {
        throw damaged(`${quoted} promises more than it holds`)
      }
      const read = (): Promise<Uint8Array> =>
        entry
          .getData(new Uint8ArrayWriter())
          .catch((error: unknown) => Promise.reject(entryError(library, quoted, error)))
      entries.push({ name: entry.filename, read })
    }
  } catch (error) {
    if (error instanceof Refusal || isDiskError(error)) throw error
    const isOther = sizeBytes < MIN_ZIP_BYTES || messageOf(error) === ERR_EOCDR_NOT_FOUND
    throw isOther
      ? new Refusal('This is not a zip, or its end is missing.')
      : damaged('its directory cannot be read')
  }
  requireDistinct(entries.map(({ name }) => name))
  return entries
}

function requireReadable(entry: ZipJs.Entry, quoted: string): void {
  const problem = Object.values(UNIX_TYPES).includes(entry.externalFileAttributes >>> 28)
    ? nameProblem(entry.filename)
    : 'is a link or a device'
  if (problem) throw new Refusal(`The entry ${quoted} ${problem}, so nothing was unpacked.`)
  if (entry.encrypted) throw new Refusal(`The entry ${quoted} is encrypted. Zip it again without a password.`)
  if (!Object.values(METHODS).includes(entry.compressionMethod)) {
    throw new Refusal(
      `The entry ${quoted} is packed by method ${entry.compressionMethod}; only deflate is read. Zip it again.`,
    )
  }
  requireAtMost(entry.uncompressedSize, ZIP_LIMITS.entryBytes, `bytes in ${quoted}`)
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
