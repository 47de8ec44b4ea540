import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { loadavg } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { quantileOf } from '#shared/signal/statistics'
import { writePaths } from '#test/cli'
import { differentPaths } from '#test/signals'
import { type Benchmark, inScratchFolder, printTable } from './support/benchmark'
import { record, startCard, startPlaying } from './support/ordinary-player'

const RUNS = 3
const PLAYED_MS = 2000

/** Ten seconds of noise, 360 times. MP3 is repeated as it is coded, since coding an hour of it takes minutes. */
function makeHour(folder: string, kind: string) {
  const ffmpeg = (args: string) =>
    execFileSync('ffmpeg', ['-v', 'error', '-y', ...args.split(' ')], { cwd: folder })
  ffmpeg(
    `-f lavfi -i anoisesrc=d=10:c=pink:r=44100:a=0.3 -ac 2 -b:a 192k part.${kind === 'mp3' ? kind : 'wav'}`,
  )
  const coding = kind === 'flac' ? '-compression_level 0 -frame_size 4096' : '-c copy'
  ffmpeg(`-stream_loop 359 -i part.${kind === 'mp3' ? kind : 'wav'} ${coding} hour.${kind}`)
}

async function playOnce(folder: string, kind: string) {
  let soundMs = 0
  const stopRecording = record((left) => void (soundMs ||= left.some(Boolean) ? performance.now() : 0))
  await sleep(200)
  const startMs = performance.now()
  const player = startPlaying(`hour.${kind} --filters filters.wav`, folder)
  while (!soundMs && player.isRunning()) await sleep(10)
  const cpuMs = player.cpuMs()
  await sleep(PLAYED_MS)
  const megabytes = player.megabytes()
  await player.stop().finally(stopRecording)
  return { startMs: soundMs - startMs, cpuMs, megabytes }
}

export const benchmark: Benchmark = () =>
  inScratchFolder(async (folder) => {
    writePaths(join(folder, 'filters.wav'), differentPaths('filters', 4, 4096))
    const server = await startCard()
    const rows = []
    try {
      for (const kind of ['wav', 'flac', 'mp3']) {
        makeHour(folder, kind)
        const runs = []
        for (let run = 0; run < RUNS; run++) runs.push(await playOnce(folder, kind))
        const median = (key: 'startMs' | 'cpuMs' | 'megabytes') =>
          quantileOf(
            runs.map((run) => run[key]),
            0.5,
          ).toFixed(0)
        rows.push([kind, median('startMs'), median('cpuMs'), median('megabytes'), loadavg()[0].toFixed(1)])
        rmSync(join(folder, `hour.${kind}`))
      }
    } finally {
      await server.kill()
    }
    printTable("An hour's stereo at 44.1 kHz through four loudspeakers' filters, on PulseAudio at 48 kHz", [
      [
        'file',
        'from the command to the sound, in ms',
        'processor time until then, in ms',
        'both processes, in MB',
        'load average',
      ],
      ...rows,
    ])
  })
