import { play } from '#main/audio/child/play'
import type { Stream } from '#main/audio/child/stream'
import type { Jobs } from '#main/audio/protocol'
import { stereo } from '#shared/playback/routing'
import { seededRandom } from '#shared/signal/random'

export const RATE_HZ = 48000
const BLOCK_FRAMES = 256
const BLOCK_MS = (1000 * BLOCK_FRAMES) / RATE_HZ

/** Spans of time, as a start and a length in milliseconds. */
type Spans = readonly (readonly [number, number])[]

export interface Scene {
  readonly seconds: number
  /** The live input's sample on each side. */
  readonly input?: (frame: number, side: number) => number
  readonly inputPpm?: number
  /** The player's process does not run during these. */
  readonly stalls?: Spans
  /** The output takes nothing during these, and then catches up. */
  readonly lateOutput?: Spans
  readonly lateInput?: Spans
  /** The output takes so many blocks at once when it starts, as WASAPI does. */
  readonly headStartBlocks?: number
  readonly request?: Partial<Jobs['play']['request']>
  /** It may update the player, as the lab does. */
  readonly onTime?: (seconds: number, update: (update: Jobs['play']['update']) => void) => void
}

const after = (spans: Spans = [], ms: number) =>
  spans.reduce((at, [start, length]) => (at >= start && at < start + length ? start + length : at), ms)

/**
 * Runs the audio process' player between two devices that behave as audify's do, on a pretended clock. Every call
 * reaches it up to a millisecond late. `played` is what the output's two channels sounded, gaps included.
 */
export async function playOnPretendDevices(scene: Scene) {
  const { seconds, inputPpm = 0, headStartBlocks = 0 } = scene
  const random = seededRandom(1)
  const events: { ms: number; run: () => void }[] = []
  let nowMs = 0
  function at(ms: number, run: () => void) {
    const event = { ms, run }
    events.splice(events.findLastIndex((each) => each.ms <= ms) + 1, 0, event)
    return event
  }
  const inPlayer = (ms: number, run: () => void) => at(after(scene.stalls, ms), run)
  const played = [0, 1].map(() => new Float32Array(seconds * RATE_HZ + (headStartBlocks + 2) * BLOCK_FRAMES))
  const queue: Float32Array[][] = []
  let elapsed = 0

  const common = { blockFrames: BLOCK_FRAMES, latencyFrames: 0, silence() {}, close() {} }
  const output: Stream = {
    ...common,
    write: (block) => void queue.push(block.map((samples) => samples.slice())),
    elapsedBlocks: () => elapsed,
    outputDelaySeconds: () => (headStartBlocks * BLOCK_MS) / 1000,
    start(onBlock) {
      const take = () => {
        const block = queue.shift()
        block?.forEach((samples, side) => played[side].set(samples, elapsed * BLOCK_FRAMES))
        if (block) inPlayer(nowMs + random() ** 4, () => onBlock([]))
        at(after(scene.lateOutput, Math.max(0, ++elapsed - headStartBlocks) * BLOCK_MS), take)
      }
      at(0, take)
    },
  }
  const input: Stream = {
    ...common,
    write() {},
    elapsedBlocks: () => 0,
    start(onBlock) {
      const give = (index: number) => {
        const block = [0, 1].map((side) =>
          new Float32Array(BLOCK_FRAMES).map((_, n) => scene.input(index * BLOCK_FRAMES + n, side)),
        )
        const dueMs = after(scene.lateInput, ((index + 1) * BLOCK_MS) / (1 + inputPpm / 1e6))
        inPlayer(Math.max(nowMs, dueMs + random() ** 4), () => (onBlock(block), give(index + 1)))
      }
      give(0)
    },
  }

  const reports: Jobs['play']['report'][] = []
  let update: (update: Jobs['play']['update']) => void
  const request: Jobs['play']['request'] = {
    connection: {
      kind: 'rtaudio',
      api: 'wasapi',
      inputDevice: 'line',
      outputDevice: 'out',
      sampleRateHz: RATE_HZ,
    },
    outputs: [1, 2],
    inputs: scene.input ? [1, 2] : [],
    source: { kind: scene.input ? 'input' : 'noise' },
    settings: { head: stereo(RATE_HZ), filters: stereo(RATE_HZ), volumeDb: 0, ceilingDb: 0 },
    bufferSeconds: 0.015,
    ...scene.request,
  }
  const context = {
    open: async ({ outputs }: { outputs: readonly number[] }) => (outputs.length > 0 ? output : input),
    report: (report: Jobs['play']['report']) => void reports.push(report),
    onUpdate: (listener: typeof update) => void (update = listener),
    beforeExit() {},
    finish() {},
  }
  await play(request, context, {
    seconds: () => nowMs / 1000,
    soon: (work) => void at(nowMs, work),
    after(waitSeconds, work) {
      let isWanted = true
      inPlayer(nowMs + 1000 * waitSeconds, () => isWanted && work())
      return () => void (isWanted = false)
    },
  })
  for (let ms = 0; scene.onTime && ms < 1000 * seconds; ms += 10)
    inPlayer(ms, () => scene.onTime(nowMs / 1000, update))
  while (events[0].ms < 1000 * seconds) {
    const { ms, run } = events.shift()
    nowMs = ms
    run()
  }
  return {
    played: played.map((samples) => samples.subarray(0, seconds * RATE_HZ)),
    reports,
    last: reports.at(-1),
  }
}
