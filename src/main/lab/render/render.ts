import { existsSync, realpathSync, statSync } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import { createKernels, type Kernels } from '#shared/convolver/kernels'
import { bytesOf } from '#shared/formats/byte-packing'
import { wavHeader } from '#shared/formats/wav'
import type { LoadedDesign } from '#shared/scoring/loaded-design'
import { type Track, trackWarnings } from '#shared/tracker/track'
import { Refusal } from '#shared/refusal'
import { dbToGain, gainToDb } from '#shared/signal/decibels'
import { createAtomically } from '../../store/files'
import type { JobOptions } from '../workers/pool'
import { type BlockFilter, fixedFilter } from './block-filter'
import { openSound, readFully, type SoundReader } from './sound-reader'

/** Leaves room for the peaks between samples. */
export const NORMALISED_PEAK_DB = -1

const SAMPLE_BYTES = 4
/** Files are read and written in chunks of at least this many frames. */
const CHUNK_FRAMES = 2 ** 16

export interface Rendering {
  readonly inputPath: string
  readonly outputPath: string
  readonly design: LoadedDesign
  /** Without one, a bank stays at its nominal pose. */
  readonly track?: Track
  /** Without one, the peak is brought to `NORMALISED_PEAK_DB`. */
  readonly gainDb?: number
  /** A larger output is refused before any work is done. */
  readonly mostBytes?: number
}

export interface Rendered {
  readonly sampleRateHz: number
  readonly frames: number
  readonly channelCount: number
  readonly gainDb: number
  readonly peakDb: number
  /** How much later resampling made the filters. */
  readonly addedDelaySamples: number
  /** For how long the track was beyond a bank's measured poses. */
  readonly secondsBeyondEdge: number
  readonly warnings: readonly string[]
}

interface Pipeline extends JobOptions {
  readonly kernels: Kernels
  /** While one chunk is filtered, the next is read and the last two are written, by Node's own threads. */
  readonly inputs: readonly Float32Array[]
  readonly outputs: readonly Float32Array[]
  readonly file: FileHandle
  readonly dataOffset: number
  readonly frames: number
  readonly channelCount: number
}

function createChunks({
  blockFrames,
  channelCount,
}: BlockFilter): Pick<Pipeline, 'kernels' | 'inputs' | 'outputs'> {
  const frames = blockFrames * Math.ceil(CHUNK_FRAMES / blockFrames)
  const [narrow, wide] = [2 * frames, channelCount * frames]
  const { kernels, arrays } = createKernels({ a: narrow, b: narrow, c: wide, d: wide, e: wide })
  return { kernels, inputs: [arrays.a, arrays.b], outputs: [arrays.c, arrays.d, arrays.e] }
}

async function blockFilterFor(
  { design: { filters, bank }, track, gainDb = 0 }: Rendering,
  sampleRateHz: number,
): Promise<BlockFilter> {
  if (!bank) return fixedFilter(filters, sampleRateHz, dbToGain(gainDb))
  const { trackedFilter } = await import('./tracked-filter')
  return trackedFilter(
    bank,
    track ?? [{ timeSeconds: 0, pose: bank.grid.nominal }],
    sampleRateHz,
    dbToGain(gainDb),
  )
}

/** Writes the input through the filters, tail included, as a float WAV that appears whole or not at all. */
export async function renderFile(rendering: Rendering, supervision: JobOptions = {}): Promise<Rendered> {
  const { inputPath, outputPath, gainDb, mostBytes = Infinity } = rendering
  const old = existsSync(outputPath) ? statSync(outputPath) : undefined
  if (old && !old.isFile())
    throw new Refusal(`Cannot write ${outputPath}: it is a folder, a pipe or a device. Name a file.`)
  const sound = await openSound(inputPath)
  try {
    const { sampleRateHz } = sound
    const blocks = await blockFilterFor(rendering, sampleRateHz)
    const { channelCount, addedDelaySamples } = blocks
    const frames = sound.frames + blocks.taps - 1
    const bytes = SAMPLE_BYTES * channelCount * frames
    if (bytes > mostBytes) {
      throw new Refusal(
        `The result would take ${Math.ceil(bytes / 1e6)} MB, and at most ${mostBytes / 1e6} MB can be made here. The command "transaural render" takes any length.`,
      )
    }
    const header = wavHeader({ sampleRateHz, channelCount, frames })
    let peak = 0
    let gain = 1
    await createAtomically(old ? realpathSync(outputPath) : outputPath, async (partialPath) => {
      const file = await open(partialPath, 'wx+')
      try {
        const pipeline = {
          ...supervision,
          ...createChunks(blocks),
          file,
          dataOffset: header.length,
          frames,
          channelCount,
        }
        await writeFully(file, header, 0)
        peak = await filter(pipeline, sound, blocks)
        if (gainDb === undefined && peak > 0) gain = dbToGain(NORMALISED_PEAK_DB) / peak
        if (gain !== 1) await rescale(pipeline, gain)
        // The input cannot be made again, so the disk must have what replaces it.
        if (old?.ino === statSync(inputPath).ino) await file.sync()
      } finally {
        // Windows replaces no file that is open.
        await Promise.all([file.close(), sound.close()])
      }
    })
    const peakDb = gainToDb(gain * peak)
    const secondsBeyondEdge = blocks.secondsBeyondEdge?.() ?? 0
    const warnings = [
      ...sound.warnings.map((warning) => `${inputPath}: ${warning}`),
      ...trackWarnings(rendering.track ?? [], sound.frames / sampleRateHz),
      peakDb > 0 &&
        `The peak is ${peakDb.toFixed(1)} dB above full scale. The file holds it, but a player will clip.`,
      secondsBeyondEdge > 0 &&
        `For ${secondsBeyondEdge.toFixed(2)} s the head is beyond the measured poses, where the nearest edge is held.`,
      rendering.design.bank !== undefined &&
        !rendering.track &&
        'There is no track, so the bank stays at its nominal pose.',
    ].filter((warning) => warning !== false)
    return {
      sampleRateHz,
      frames,
      channelCount,
      gainDb: gainDb ?? gainToDb(gain),
      peakDb,
      addedDelaySamples,
      secondsBeyondEdge,
      warnings,
    }
  } finally {
    await sound.close()
  }
}

async function writeFully(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten
  }
}

/** For a promise that is awaited later, or never if something else fails first. */
function inBackground(work: Promise<void>): Promise<void> {
  work.catch(() => undefined)
  return work
}

/** Answers with the output's peak. */
async function filter(pipeline: Pipeline, sound: SoundReader, blocks: BlockFilter): Promise<number> {
  const { kernels, inputs, outputs, file, dataOffset, frames, channelCount, signal, report } = pipeline
  const chunkFrames = inputs[0].length / 2
  const writes: Promise<void>[] = []
  let reading = sound.read(inputs[0])
  let peak = 0
  for (let start = 0, turn = 0; start < frames; start += chunkFrames, turn++) {
    const slot = turn % outputs.length
    const [input, output] = [inputs[turn % 2], outputs[slot]]
    await reading
    await writes[slot]
    signal?.throwIfAborted()
    report?.({ fraction: start / frames, message: 'Filtering' })
    reading = inBackground(sound.read(inputs[(turn + 1) % 2]))
    const count = Math.min(chunkFrames, frames - start)
    if (!Number.isFinite(kernels.peak(input.byteOffset, 2 * count))) {
      const frame = start + (input.findIndex((value) => !Number.isFinite(value)) >> 1)
      throw new Refusal(`The input holds a non-finite value at frame ${frame}. Repair it or export it again.`)
    }
    for (let at = 0; at < count; at += blocks.blockFrames)
      blocks.process(
        input.subarray(2 * at, 2 * (at + blocks.blockFrames)),
        output.subarray(channelCount * at),
      )
    const samples = channelCount * count
    peak = Math.max(peak, kernels.peak(output.fill(0, samples).byteOffset, samples))
    if (!Number.isFinite(peak))
      throw new Refusal('The result is too large for 32-bit floats. Check the levels of input and filters.')
    const position = dataOffset + SAMPLE_BYTES * channelCount * start
    writes[slot] = inBackground(writeFully(file, bytesOf(output.subarray(0, samples)), position))
  }
  await Promise.all(writes)
  return peak
}

/** Going over the output again costs less than filtering twice, and no memory. */
async function rescale(pipeline: Pipeline, gain: number): Promise<void> {
  const { kernels, outputs, file, dataOffset, frames, channelCount, signal, report } = pipeline
  let taken = 0
  async function work(chunk: Float32Array): Promise<void> {
    while (taken < frames) {
      signal?.throwIfAborted()
      report?.({ fraction: taken / frames, message: 'Normalising' })
      const position = dataOffset + SAMPLE_BYTES * channelCount * taken
      const samples = chunk.subarray(0, channelCount * (frames - taken))
      taken += samples.length / channelCount
      await readFully(file, bytesOf(samples), position)
      kernels.scale(samples.byteOffset, samples.length, gain)
      await writeFully(file, bytesOf(samples), position)
    }
  }
  await Promise.all(outputs.map(work))
}
