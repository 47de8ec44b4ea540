import type { LevelCheck } from '#shared/api/measure'
import { type Finding, finding, hasError, SIDE_NAMES } from '#shared/measurement/findings'
import {
  firstLevelDb,
  HEARD_DB,
  type LevelReading,
  nextLevel,
  probeDecaySeconds,
  probeResponses,
  probeTurn,
  readLevel,
  renderProbe,
} from '#shared/measurement/level'
import type { ReportProgress } from '#shared/progress'
import { firstTwoRoles, ROLES } from '#shared/signal/roles'
import { favourFarEar } from '#shared/signal/sidedness'
import { mutedInputFinding } from '../../audio/microphone-access'
import { playOn, type RoundTrip } from './round-trip'

async function readNoise(trip: RoundTrip): Promise<LevelReading> {
  const { sampleRateHz } = trip.connection
  const silence = new Float64Array(Math.round(sampleRateHz / 2))
  return readLevel(await playOn(trip, { sampleRateHz, channels: trip.loudspeakers.map(() => silence) }))
}

function labelOf({ name, output }: RoundTrip['loudspeakers'][number]): string {
  return `“${name}” on output ${output}`
}

/**
 * Reads the noise floor, then plays ever louder probes until the microphones have a good level or the ceiling is met.
 * The loudest loudspeaker sets the level, so each is then heard by itself.
 */
export async function checkLevel(
  trip: RoundTrip,
  report: ReportProgress,
  mostRmsDb?: readonly number[],
): Promise<LevelCheck> {
  const { ceilingDb, connection, loudspeakers } = trip
  report({ fraction: 0, message: 'Listening to the noise floor' })
  const noise = await readNoise(trip)
  const startDb = firstLevelDb(ceilingDb)
  for (let levelDb = startDb; ;) {
    report({
      fraction: (levelDb - startDb + 1) / (ceilingDb - startDb + 2),
      message: `Trying a level of ${levelDb.toFixed(0)} dBFS`,
    })
    const probe = { sampleRateHz: connection.sampleRateHz, levelDb, loudspeakers: loudspeakers.length }
    const recording = await playOn(trip, renderProbe(probe))
    const muted = mutedInputFinding(recording)
    const next = muted
      ? { done: true, levelDb, findings: [muted] }
      : nextLevel({ levelDb, ceilingDb, noise, mostRmsDb, reading: readLevel(recording) })
    levelDb = next.levelDb
    if (!next.done) continue
    const found = { noiseDb: noise.rmsDb, levelDb: Math.floor(levelDb) }
    if (hasError(next.findings)) return { ...found, loudspeakers: [], findings: next.findings }
    report({ fraction: 1, message: 'Listening to each loudspeaker' })
    return { ...found, ...(await hearEach(trip, found.levelDb, noise)) }
  }
}

async function hearEach(
  trip: RoundTrip,
  levelDb: number,
  noise: LevelReading,
): Promise<Pick<LevelCheck, 'loudspeakers' | 'findings'>> {
  const { sampleRateHz } = trip.connection
  const probe = { sampleRateHz, levelDb, loudspeakers: trip.loudspeakers.length, apart: true }
  const recording = await playOn(trip, renderProbe(probe))
  const loudspeakers = trip.loudspeakers.map(({ name }, index) => {
    const turn = probeTurn(recording, index)
    const aboveNoiseDb = Math.max(
      ...readLevel(turn).rmsDb.map((db, microphone) => db - noise.rmsDb[microphone]),
    )
    return { name, aboveNoiseDb, decaySeconds: probeDecaySeconds(turn) }
  })
  const remedy = 'Check its cable and amplifier, and then check the level again.'
  // This is only a warning, because a subwoofer plays little of the probe and may still be measured well.
  const findings = trip.loudspeakers
    .filter((_, index) => loudspeakers[index].aboveNoiseDb < HEARD_DB)
    .map((unheard) => finding('warning', 'no-signal', `${labelOf(unheard)} was not heard. ${remedy}`))
  return { loudspeakers, findings }
}

/** Plays a chirp on one loudspeaker, and says what the two ears made of it. */
export async function checkWiring(trip: RoundTrip, index: number, levelDb: number): Promise<Finding> {
  const { sampleRateHz } = trip.connection
  const noise = await readNoise(trip)
  const [chirp] = renderProbe({ sampleRateHz, levelDb, loudspeakers: 1 }).channels
  const channels = trip.loudspeakers.map((_, each) =>
    each === index ? chirp : new Float64Array(chirp.length),
  )
  const recording = await playOn(trip, { sampleRateHz, channels })
  const { rmsDb } = readLevel(recording)

  const label = labelOf(trip.loudspeakers[index])
  const deaf = SIDE_NAMES.filter((_, ear) => !(rmsDb[ear] - noise.rmsDb[ear] >= HEARD_DB))
  if (deaf.length > 0) {
    const who = deaf.length === 2 ? 'Neither ear heard' : `The ${deaf[0]} ear did not hear`
    const message = `${who} ${label} at ${levelDb} dBFS. Check the level, the amplifier, the microphones’ power and the channel numbers.`
    return mutedInputFinding(recording) ?? finding('error', 'no-signal', message)
  }
  const louder = SIDE_NAMES[rmsDb[0] >= rmsDb[1] ? 0 : 1]
  const heard = `Both ears heard ${label}. It was ${Math.abs(rmsDb[0] - rmsDb[1]).toFixed(1)} dB louder at the ${louder} ear than at the other.`
  // Without a role, only the first two are taken to stand to the left and the right.
  const side = ROLES.indexOf(trip.loudspeakers[index].role ?? firstTwoRoles(index + 1)[index])
  const responses = probeResponses(recording)
  return side < 2 && favourFarEar([[responses[side], responses[1 - side]]], sampleRateHz)
    ? finding('warning', 'swapped', `${heard} The ears or the loudspeakers may be swapped.`)
    : { code: 'heard', severity: 'info', message: heard }
}
