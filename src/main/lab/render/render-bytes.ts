import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { PLAYBACK_LIMITS } from '#shared/playback/limits'
import { Refusal } from '#shared/refusal'
import { failedTo } from '../../store/files'
import { type JobOptions, runJob } from '../workers/pool'
import type { Rendered, Rendering } from './render'
import { renderJob } from './render.job'

/** Renders for a window, which gives and takes files as bytes. They pass through a temporary folder. */
export async function renderBytes(
  { name, bytes }: NamedBytes,
  through: Pick<Rendering, 'design' | 'track' | 'gainDb'>,
  options: JobOptions,
): Promise<Rendered & { readonly bytes: Uint8Array }> {
  const unwritable = failedTo('write', tmpdir())
  const folder = await mkdtemp(join(tmpdir(), 'transaural-render-')).catch(unwritable)
  const [inputPath, outputPath] = [join(folder, 'input'), join(folder, 'output.wav')]
  const byOwnName = (text: string): string => text.replaceAll(inputPath, () => name)
  try {
    await writeFile(inputPath, bytes).catch(unwritable)
    const rendering = { ...through, inputPath, outputPath, mostBytes: PLAYBACK_LIMITS.renderedBytes }
    const rendered = await runJob(renderJob, rendering, options)
    return { ...rendered, warnings: rendered.warnings.map(byOwnName), bytes: await readFile(outputPath) }
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(byOwnName(error.message)) : error
  } finally {
    // After a cancellation the worker may hold its files for a moment longer.
    await rm(folder, { recursive: true, force: true, maxRetries: 5 })
  }
}
