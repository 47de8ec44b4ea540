// What `play` says while it runs, which may be for weeks, and when it ends.
import { counted } from '#shared/counted'
import type { Pose } from '#shared/geometry'
import { describeDropped, doubtAbout, FOLLOWING } from '#shared/tracker/remarks'
import type { Installation, InstallationStatus } from '../lab/playback/standalone'
import { printable, printWarnings } from './terminal'

/** A head that rocks at the bank's edge would otherwise fill the log. */
const LEAST_SECONDS_BETWEEN_LINES = 1
/** By then the queue has followed a change of the buffer. */
const SETTLING_SECONDS = 5

const say = (line: string): void => console.error(printable(line))

/** It holds no counts, so that a fault which goes on does not fill the log. The summary has them. */
function stateOf(
  { tracker, head, underruns, dropouts, sourceGaps }: InstallationStatus,
  poses?: readonly Pose[],
): string {
  const parts = [
    tracker && (doubtAbout(tracker, poses) ?? (!head?.isBeyondEdge && FOLLOWING)),
    head?.isBeyondEdge && 'The head is beyond the measured poses, so the nearest edge is held.',
    underruns > 0 && 'The player has had underruns, because the computer is busy; its buffer grows.',
    dropouts > 0 && "The device itself has had dropouts; lengthen --block, or the JACK server's period.",
    sourceGaps > 0 && 'The source has come too late at times; the buffer grows.',
  ]
  return parts.filter(Boolean).join(' ')
}

function describeDelay({ delayMs, inputDelayMs, head }: InstallationStatus): string {
  const delays = [
    head && `${delayMs.toFixed(0)} ms from the pose`,
    inputDelayMs !== null && `${inputDelayMs.toFixed(0)} ms from the input`,
  ].filter(Boolean)
  return `The delay to the sound is ${delays.join(' and ') || `${delayMs.toFixed(0)} ms`}, beyond the filters' own.`
}

function announce({ source, outputs, volumeDb, ceilingDb }: Installation, status: InstallationStatus): void {
  const what =
    'inputs' in source ? `inputs ${source.inputs}` : 'sound' in source ? 'the file' : "other programs' sound"
  say(
    `Playing ${what} on outputs ${outputs} at ${status.sampleRateHz} Hz, with a volume of ${volumeDb} dB and a ceiling of ${ceilingDb} dBFS; Ctrl-C stops.`,
  )
  const offersDefault = process.platform === 'linux' && 'programs' in source && !source.programs.makeDefault
  if (status.advice) say(`${status.advice}${offersDefault ? ' Give --make-default to have that done.' : ''}`)
  printWarnings(status.remarks)
}

interface PlayLog {
  playing(status: InstallationStatus): void
  waiting(reason: string): void
  summary(): { readonly result: object; readonly lines: readonly string[] }
}

export function createPlayLog(installation: Installation): PlayLog {
  let last: InstallationStatus | undefined
  let waitingFor: string | null = null
  let said = { state: '', atSeconds: -Infinity }
  let delayDueSeconds = Infinity
  let limitingDb = 0
  return {
    playing(status) {
      const { playedSeconds, bufferMs } = status
      if (!last || waitingFor !== null) announce(installation, status)
      if (bufferMs !== last?.bufferMs) delayDueSeconds = playedSeconds + SETTLING_SECONDS
      if (playedSeconds >= delayDueSeconds) {
        say(`Playing with a buffer of ${bufferMs.toFixed(0)} ms. ${describeDelay(status)}`)
        delayDueSeconds = Infinity
      }
      const state = stateOf(status, installation.design.bank?.measuredPoses)
      if (state !== said.state && playedSeconds - said.atSeconds >= LEAST_SECONDS_BETWEEN_LINES) {
        say(state || 'The head is among the measured poses again.')
        said = { state, atSeconds: playedSeconds }
      }
      waitingFor = null
      last = status
      limitingDb = Math.max(limitingDb, status.limitingDb)
    },
    waiting(reason) {
      // It is the player that tries again.
      if (reason !== waitingFor) say(`Waiting: ${reason.replace(/(;|,? and|, then) try again/, '')}`)
      waitingFor = reason
    },
    summary() {
      const {
        playedSeconds = 0,
        underruns = 0,
        dropouts = 0,
        sourceGaps = 0,
        sampleRateHz = null,
      } = last ?? {}
      const {
        bufferMs = null,
        delayMs = null,
        inputDelayMs = null,
        remarks = [],
        tracker = null,
      } = last ?? {}
      const packets = tracker && { accepted: tracker.accepted, dropped: tracker.dropped }
      const totals = { playedSeconds, sampleRateHz, underruns, dropouts, sourceGaps, limitingDb, packets }
      const lateSource = sourceGaps > 0 ? ` The source was late ${counted(sourceGaps, 'time')}.` : ''
      return {
        result: { ...totals, bufferMs, delayMs, inputDelayMs, remarks },
        lines: [
          ...(last ? [describeDelay(last)] : []),
          `Played ${playedSeconds.toFixed(1)} s with ${counted(underruns, 'underrun')} and ${counted(dropouts, 'dropout')} of the device.${lateSource} The limiter took at most ${limitingDb.toFixed(1)} dB.`,
          ...(tracker ? [`Used ${tracker.accepted} packets. ${describeDropped(tracker)}`] : []),
        ],
      }
    },
  }
}
