import { Refusal } from '../refusal'
import { type ReadAt, tagAt } from './bytes'

/** A workbook names its parts within this many bytes of its start. */
const HEAD_BYTES = 4096

/** The way to a WAV file from any coding that ffmpeg knows. It keeps the rate and the channels. */
export const CONVERT_TO_WAV =
  'Convert it to WAV, in Audacity or with: ffmpeg -i FILE -c:a pcm_f32le recording.wav'
const SAVE_SHEET = 'In the spreadsheet program, use Save As and choose CSV'

/** Formats that people bring and that are not read: how each starts, what it is, and the way out of it. */
const FOREIGN_FORMATS: readonly [start: RegExp, what: string, remedy: string][] = [
  [/^.{4}ftyp/s, 'an M4A or MP4 file (AAC or Apple Lossless)', CONVERT_TO_WAV],
  [/^(\xff[\xf0\xf1\xf8\xf9]|ADIF)/, 'an AAC file', CONVERT_TO_WAV],
  [/^OggS/, 'an Ogg file (Vorbis or Opus)', CONVERT_TO_WAV],
  [/^#!AMR/, 'an AMR voice recording', CONVERT_TO_WAV],
  [/^\cZE\xdf\xa3/, 'a WebM or Matroska file', CONVERT_TO_WAV],
  [/^0&\xb2u/, 'a Windows Media file', CONVERT_TO_WAV],
  [/^riff\.\x91/, 'a Wave64 file', CONVERT_TO_WAV],
  [/^wvpk/, 'a WavPack file', CONVERT_TO_WAV],
  [/^\.snd\0/, 'a Sun AU file', CONVERT_TO_WAV],
  [/^ID3[^ -~]/, 'a tagged audio file that is neither MP3 nor FLAC, or is cut short', CONVERT_TO_WAV],
  [/^(RIFF|RIFX|RF64)(?!.{4}WAVE)/s, 'a RIFF file, but it is cut short or not WAVE', 'Save it as WAV'],
  [/^PK.{2}\W.*(xl\/|\[Content_Types])/s, 'an Excel workbook (XLSX) or another Office file', SAVE_SHEET],
  [/^PK.{2}\W.*opendocument/s, 'an OpenDocument spreadsheet (ODS)', SAVE_SHEET],
  [/^\xd0\xcf.\xe0/s, 'an Excel workbook (XLS) or another Office file', SAVE_SHEET],
  [/^PK[^ -~]{2}/, 'a zip archive or a workbook', 'Unpack it, or save the sheet as CSV'],
  [/^(\c_\x8b|7z\xbc\xaf|Rar!\cZ)/, 'a packed archive', 'Unpack it'],
  [/^\xac\xed/, "REW's own format", 'In REW, use File, Export, Export impulse response as text'],
  [/^PIR\0/, 'an ARTA impulse response (PIR)', 'In ARTA, use File, Export, and save it as a WAV file'],
  [
    /^\s*;(?=.{0,200}HEAD acoustics).*(\0|start of data)/is,
    'a HEAD acoustics data file (HDF)',
    'In ArtemiS SUITE, export it as a WAV file',
  ],
  [/^.?AUDIOMATICA.*\0/s, 'a CLIO measurement', 'In CLIO, export the time data as text or WAV'],
  [/^\xcd\xab\xff\xff/, 'a binary MLSSA file', 'In MLSSA, export the impulse response as text'],
  [/^ {4}-1\s+(15|55|58|151|164)b?\s/, 'a Universal File (UFF)', 'Export the responses as WAV, CSV or MAT'],
  [/^TDSm/, 'a LabVIEW file (TDMS)', 'Export the responses as WAV or CSV'],
  [
    /^SQLite format 3/,
    "a database, such as Audacity's or Klippel's project",
    'Export it from there as WAV or text',
  ],
  [/^\x93NUMPY/, 'a NumPy array', 'Save it with scipy.io.savemat, with the rate as fs'],
  [/^CDF[^ -~\s]/, 'netCDF-3, but a SOFA file is netCDF-4', 'Convert it with nccopy -k nc4'],
  [/^(# Created by Octave|Octave-1-)/, "Octave's own format", 'Save it with save -v7'],
  [/^(%PDF-|{\\rtf|\x89PNG|\xff\xd8\xff)/, 'a document or a picture', 'Export the numbers as text or CSV'],
]

/** Names a known format that is not read, and says how to get its data out. Any other file passes. */
export function refuseForeign(readAt: ReadAt): void {
  const head = tagAt(readAt(0, HEAD_BYTES), 0, HEAD_BYTES)
  const [, what, remedy] = FOREIGN_FORMATS.find(([start]) => start.test(head)) ?? []
  if (what) throw new Refusal(`This is ${what}. ${remedy}${remedy === CONVERT_TO_WAV ? '' : '.'}`)
}
