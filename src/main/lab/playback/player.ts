import { TRACKED_BLOCK_SECONDS } from '#shared/playback/steering'
import { type AudioProcess, startAudioProcess } from '../../audio/audio-process'
import type { Jobs } from '../../audio/protocol'
import { onTrackerPacket } from './tracker'

/**
 * Plays until `stop` aborts, for the window and the command line alike. The chain runs in the audio process, and
 * hears of the tracker's packets from here.
 */
export function startPlayer(
  job: Jobs['play']['request'],
  onReport: (report: Jobs['play']['report']) => void,
  stop: AbortSignal,
): AudioProcess<'play'> {
  if (!job.tracking) return startAudioProcess('play', job, onReport, stop)
  // Packets that queued up while the process was starting would only hold up its first blocks.
  let isPlaying = false
  const audio = startAudioProcess(
    'play',
    { ...job, blockSeconds: TRACKED_BLOCK_SECONDS },
    (report) => {
      isPlaying = true
      onReport(report)
    },
    stop,
  )
  const unsubscribe = onTrackerPacket((packet) => isPlaying && audio.update({ packet }))
  return { update: audio.update, done: audio.done.finally(unsubscribe) }
}
