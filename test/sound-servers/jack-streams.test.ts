import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { listDevices } from '#main/audio/devices'
import { audioProcesses } from '#test/processes'
import {
  expectSilence,
  expectThePlant,
  interrupted,
  jack,
  noises,
  plant,
  routing,
  sampleRateHz,
  take,
} from '#test/streams'
import { skipVirtualRoom, startVirtualRoom, type VirtualRoom } from '#test/virtual-room'
import { setTimeout as sleep } from 'node:timers/promises'

afterEach(() => expect(audioProcesses()).toEqual([]))

describe.skipIf(skipVirtualRoom)('RtAudio and the virtual room', () => {
  let room: VirtualRoom
  beforeAll(async () => {
    room = await startVirtualRoom(plant)
    for (const [name, value] of Object.entries(room.env)) vi.stubEnv(name, value)
  })
  afterAll(() => room.stop())

  /** A room for this test alone. */
  async function otherRoom(options = {}) {
    const other = await startVirtualRoom(plant, options)
    vi.stubEnv('JACK_DEFAULT_SERVER', other.env.JACK_DEFAULT_SERVER)
    onTestFinished(async () => {
      vi.stubEnv('JACK_DEFAULT_SERVER', room.env.JACK_DEFAULT_SERVER)
      await other.stop()
    })
    return other
  }

  it('lists the device', async () => {
    expect((await listDevices()).devices).toContainEqual(
      expect.objectContaining({
        api: 'jack',
        name: 'room',
        inputChannels: 3,
        outputChannels: 2,
        sampleRatesHz: [48000],
      }),
    )
  })

  it('routes channels in the order given', async () => {
    const recording = await take(jack, { routing: { speakers: [2, 1], inputs: [3, 2, 1] } })
    expectThePlant(
      { sampleRateHz, channels: recording.channels.toReversed() },
      noises(0.1).channels.toReversed(),
    )
  })

  it('loses no sample when the audio process is late by several periods', async () => {
    const stimulus = noises(0.5)
    async function stall() {
      const [pid] = audioProcesses()
      process.kill(pid, 'SIGSTOP')
      await sleep(200)
      process.kill(pid, 'SIGCONT')
    }
    let stalled: Promise<void>
    expectThePlant(await take(jack, { stimulus, onProgress: () => (stalled ??= stall()) }), stimulus.channels)
    await stalled
  })

  it('names what there is when a device, channel or rate is wrong', async () => {
    await expect(take({ ...jack, outputDevice: 'hall' })).rejects.toThrow(/no output device "hall".*"room"/)
    await expect(take(jack, { routing: { ...routing, inputs: [4] } })).rejects.toThrow(
      /inputs 1 to 3.*no input 4/,
    )
    await expect(take(jack, { routing: { ...routing, speakers: [2, 2] } })).rejects.toThrow(/output 2 twice/)
    const stimulus = { ...noises(0.1), sampleRateHz: 96000 }
    await expect(take({ ...jack, sampleRateHz: 96000 }, { stimulus })).rejects.toThrow(/offers 48000 Hz/)
  })

  it('leaves no sound after an abort', async () => {
    const controller = new AbortController()
    await expect(interrupted(jack, () => controller.abort(), controller.signal)).rejects.toThrow(/abort/)
    await expectSilence(jack)
  })

  it('survives the death of the audio process', async () => {
    // The server waits out all its patience for the dead client.
    await otherRoom({ patienceSeconds: 4 })
    const kill = () => process.kill(audioProcesses()[0], 'SIGKILL')
    await expect(interrupted(jack, kill)).rejects.toThrow(/ended unexpectedly \(SIGKILL\)/)
    expectThePlant(await take(jack), noises(0.1).channels)
  })

  it('ends a take when the sound server goes away', async () => {
    const other = await otherRoom()
    await expect(interrupted(jack, other.stop)).rejects.toThrow(/The sound is off; check/)
  })

  it('ends a take when the callbacks stop', async () => {
    await expect(interrupted(jack, () => room.freeze(true))).rejects.toThrow(/stopped responding/)
  })
})
