// The output that other programs play on is a null sink of the sound server, whose monitor is the player's input.
import { setTimeout as sleep } from 'node:timers/promises'
import type { PulseAudio } from 'pulseaudio.js'
import { OWN_OUTPUT_NAME } from '#shared/playback/own-output'
import { messageOf, Refusal } from '#shared/refusal'
import type { Jobs } from '../protocol'
import { type Client, connectToPulse, type PulseDevice, pulseDevices } from './pulse-server'
import { CLIENT_NAME, deviceFailure, failWith, type JobContext } from './stream'

/** A sink whose keeper is not among the server's clients was left behind by a crash. */
const KEEPER_NAME = `${CLIENT_NAME} output`
/** The sink carries the name of the default before it, so that nothing else need survive a crash. */
const FORMER_DEFAULT = 'transaural_former_default'
const REPORT_MS = 500
/** PipeWire lists a new sink a little after it has made it. */
const APPEARING_WAITS_MS = [0, 20, 100, 500, 2000]

const isOurs = ({ name, properties }: PulseDevice): boolean =>
  name === OWN_OUTPUT_NAME && FORMER_DEFAULT in properties

async function keeperCount(server: PulseAudio): Promise<number> {
  return ((await server.getClients()) as unknown as Client[]).filter(({ name }) => name === KEEPER_NAME)
    .length
}

/** The server then moves the programs that played on it to the default. */
async function removeSink(server: PulseAudio): Promise<void> {
  const sinks = await pulseDevices(server, 'output')
  const own = sinks.find(isOurs)
  if (!own) return
  const former = sinks.find(({ name }) => name === own.properties[FORMER_DEFAULT])
  const { defaultSink } = await server.getServerInfo()
  if (former && defaultSink === own.name) await server.setDefaultSink(former.name)
  await server.unloadModule(own.module)
}

/** Puts back what a crash has left. A sink that a running player keeps stays. */
export async function removeLeftoverSink(): Promise<void> {
  const server = await connectToPulse()
  if (server && (await keeperCount(server)) === 0) await removeSink(server)
}

async function monitorOfOwnSink(server: PulseAudio): Promise<PulseDevice | undefined> {
  for (const waitMs of APPEARING_WAITS_MS) {
    await sleep(waitMs)
    const found = (await pulseDevices(server, 'input')).find(
      ({ monitor }) => monitor.name === OWN_OUTPUT_NAME,
    )
    if (found) return found
  }
  return undefined
}

/** Keeps the sink for as long as this process runs. It outlives the lab for long enough to put everything back. */
export async function keepOwnSink(
  request: Jobs['output']['request'],
  context: JobContext<'output'>,
): Promise<void> {
  const server = await connectToPulse(KEEPER_NAME)
  if (!server)
    throw new Refusal('No sound server answers, so no output can be made. Start PulseAudio or PipeWire.')
  if ((await keeperCount(server)) > 1)
    throw new Refusal(`Another player already is the output "${OWN_OUTPUT_NAME}". Stop that one first.`)
  await removeSink(server)
  const sinks = await pulseDevices(server, 'output')
  if (sinks.some(({ name }) => name === OWN_OUTPUT_NAME))
    throw new Refusal(
      `The sound server has an output "${OWN_OUTPUT_NAME}" that is not ours. Remove or rename it.`,
    )
  const formerDefault = request.formerDefault ?? (await server.getServerInfo()).defaultSink
  const formerDevice = sinks.find(({ name }) => name === formerDefault)?.description
  context.beforeExit(() => removeSink(server))
  await server
    .loadModule('module-null-sink', {
      sink_name: OWN_OUTPUT_NAME,
      format: 'float32le',
      rate: request.sampleRateHz,
      channels: 2,
      channel_map: 'front-left,front-right',
      // A sink that rewinds would give its monitor some stretches twice.
      norewinds: 1,
      sink_properties: {
        device: { description: OWN_OUTPUT_NAME },
        [FORMER_DEFAULT]: formerDefault || 'none',
      },
    })
    .catch((error: unknown) => {
      throw new Refusal(`The sound server would not make an output (${messageOf(error)}).`)
    })
  const monitor = await monitorOfOwnSink(server)
  if (!monitor) throw deviceFailure(`the output "${OWN_OUTPUT_NAME}" did not appear`)
  if (request.makeDefault) await server.setDefaultSink(OWN_OUTPUT_NAME)

  let isDefault = request.makeDefault
  async function watch(connection: PulseAudio): Promise<void> {
    for (;;) {
      await sleep(REPORT_MS)
      const { defaultSink } = await connection.getServerInfo()
      await connection.lookupSink(OWN_OUTPUT_NAME)
      isDefault = defaultSink === OWN_OUTPUT_NAME
    }
  }
  const giveUp = (): void => failWith(deviceFailure(`the output "${OWN_OUTPUT_NAME}" has gone`))
  server.on('error', giveUp)
  watch(server).catch(giveUp)
  // A server that only pauses keeps the sink, so the reports do not wait for its answers.
  const report = (): void =>
    context.report({ inputDevice: monitor.description, formerDefault, formerDevice, isDefault })
  setInterval(report, REPORT_MS)
  report()
}
