import { Refusal } from '../refusal'
import { readerOf, viewOf } from './bytes'
import { refuseForeign } from './foreign'
import { grouped, LIMITS, requireAtMost } from '../limits'

/** Bytes 0x80 to 0x9F of Windows-1252. Some releases of Node decode them as Latin-1's control codes. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'
const END_OF_FILE_MARKS = '\0\x1a'

/**
 * Text in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else in Windows-1252. Every kind
 * of line ending becomes a line feed.
 */
export function decodeText(bytes: Uint8Array): string {
  refuseForeign(readerOf(bytes))
  requireAtMost(bytes.length, LIMITS.textBytes, 'bytes of text')
  const text = decode(bytes)
  let end = text.length
  while (end > 0 && END_OF_FILE_MARKS.includes(text[end - 1])) end--
  const plain = text
    .slice(0, end)
    .replaceAll('\ufeff', '')
    .replace(/\r\r?\n|[\r\x85\u2028\u2029]/g, '\n')
  const zero = plain.indexOf('\0')
  if (zero < 0) return plain
  let line = 1
  for (let n = 0; n < zero; n++) if (plain[n] === '\n') line++
  throw new Refusal(
    `Line ${line} holds a zero byte. The file is damaged, or in a binary format that is not read.`,
  )
}

/** Stops at `limit`, since an array of lines takes many times the memory of its text. */
export function linesOf(text: string, limit: number): string[] {
  const lines = text.split('\n', limit + 1)
  if (lines.length > limit)
    throw new Refusal(`The text has more than ${grouped(limit)} lines, which is the limit.`)
  return lines
}

function decode(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes
  if (first === 0xff && second === 0xfe && third === 0 && fourth === 0) return decodeUtf32(bytes, true)
  if (first === 0 && second === 0 && third === 0xfe && fourth === 0xff) return decodeUtf32(bytes, false)
  if ((first === 0xff && second === 0xfe) || zeroShare(bytes, 1) > 0.5) return decodeUtf16(bytes, 'utf-16le')
  if ((first === 0xfe && second === 0xff) || zeroShare(bytes, 0) > 0.5) return decodeUtf16(bytes, 'utf-16be')
  // Windows-1252 hardly ever forms a UTF-8 sequence, so text that has one is UTF-8 with stray bytes.
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes)
  if (!text.includes('\ufffd') || /[\x80-\ufffc]/.test(text)) return text
  return new TextDecoder('windows-1252')
    .decode(bytes)
    .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80])
}

/** In UTF-16 every other byte of digits and Latin letters is zero. */
function zeroShare(bytes: Uint8Array, parity: 0 | 1): number {
  const head = bytes.subarray(0, 2048)
  const zeros = head.filter((byte, index) => byte === 0 && index % 2 === parity && head[index ^ 1] !== 0)
  return (2 * zeros.length) / head.length
}

function decodeUtf16(bytes: Uint8Array, encoding: string): string {
  if (bytes.length % 2 > 0) throw new Refusal('The UTF-16 text is cut short: it ends within a character.')
  return new TextDecoder(encoding).decode(bytes)
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = viewOf(bytes)
  let text = ''
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian)
    text += code <= 0x10ffff ? String.fromCodePoint(code) : '\ufffd'
  }
  return text
}
