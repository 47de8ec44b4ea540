import { samePlace } from '../geometry'
import type { Finding } from '../measurement/findings'
import type { Rig } from '../rig'
import { measuredPositions } from './queries'
import type { Take } from './records'

const quoted = (names: readonly string[]): string => [...new Set(names)].map((name) => `“${name}”`).join(', ')

/** Warns of what keeps a new take from being designed from together with the session's other positions. */
export function mismatchFindings(rig: Rig, take: Take): Finding[] {
  const session = rig.sessions.find(({ id }) => id === take.sessionId)
  if (!session || take.kind === 'verification' || take.status === 'failed') return []
  const others = take.loudspeakers.flatMap((loudspeaker) =>
    measuredPositions(rig, session, [loudspeaker.id])
      .filter(({ position }) => take.kind === 'reference' || position.id !== take.positionId)
      .map((other) => ({ ...other, loudspeaker })),
  )
  const findings: Finding[] = []

  const atOtherRate = others.filter((other) => other.take.sampleRateHz !== take.sampleRateHz)
  if (atOtherRate.length > 0) {
    const rates = [...new Set(atOtherRate.map((other) => other.take.sampleRateHz))].join(' and ')
    const message =
      `This take is at ${take.sampleRateHz} Hz, but ${quoted(atOtherRate.map(({ position }) => position.name))} had been ` +
      `measured at ${rates} Hz. A design needs one rate, so measure either them or this again.`
    findings.push({ code: 'other-rate', severity: 'warning', message })
  }

  const moved = others.filter(({ take: other, loudspeaker: { id, place } }) =>
    other.loudspeakers.some((then) => then.id === id && !samePlace(then.place, place)),
  )
  if (moved.length > 0) {
    const message =
      `The rig had another place for ${quoted(moved.map(({ loudspeaker }) => loudspeaker.name))} when ` +
      `${quoted(moved.map(({ position }) => position.name))} was measured. If it has really moved, measure every position again.`
    findings.push({ code: 'loudspeaker-moved', severity: 'warning', message })
  }
  return findings
}
