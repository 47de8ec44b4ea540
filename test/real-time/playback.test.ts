import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest'
import { addDesign } from '#main/lab/designs'
import { Lab } from '#main/lab/lab'
import { playbackHandlers } from '#main/lab/playback/handlers'
import { rigHandlers } from '#main/lab/rig/handlers'
import { addTake } from '#main/lab/takes'
import { resourcePath } from '#main/locations'
import type { MixChange, PlaybackStatus, PlayRequest } from '#shared/api/playback'
import { designFilters } from '#shared/design/methods'
import { writeWav } from '#shared/formats/wav'
import { audioProcesses, lacksProcessControl } from '#test/processes'
import { heardInRoom } from '#test/room-levels'
import { asymmetricPaths, noise } from '#test/signals'
import { overhear, skipVirtualRoom, startVirtualRoom, type VirtualRoom } from '#test/virtual-room'

const sampleRateHz = 48000
const plant = asymmetricPaths()
const design = designFilters({ method: 'regularised', settings: {}, plants: [plant] })
const home = mkdtempSync(join(tmpdir(), 'transaural-'))
const lab = new Lab(home)
const context = { lab, signal: new AbortController().signal, report() {} }
let takeId: string
let designId: string

beforeAll(async () => {
  await rigHandlers['rigs.create']({ name: 'Room', template: 'simulated-room' }, context)
  const { sessions, setup } = lab.store.rig
  const place = {
    sessionId: sessions[0].id,
    positionId: sessions[0].positions[0].id,
    systemId: setup.systems[0].id,
  }
  takeId = (
    await addTake(lab.store, {
      fields: { ...place, origin: 'imported', status: 'accepted', sampleRateHz },
      plant,
    })
  ).id
  designId = (
    await addDesign(lab.store, {
      ...design,
      target: null,
      name: 'A',
      method: 'regularised',
      sources: [{ takeId, weight: 1 }],
    })
  ).id
})
afterAll(async () => {
  await lab.close()
  rmSync(home, { recursive: true })
})

let controller: AbortController
let done: Promise<unknown>
let reports: PlaybackStatus[]
afterEach(async () => {
  controller?.abort()
  await done
  expect(audioProcesses()).toEqual([])
})

/** Waits for what was asked so far to pass buffer and room, and answers with the latest status. */
async function settled() {
  const wanted = reports.length + 10
  await Promise.race([done, vi.waitUntil(() => reports.length >= wanted, 60_000)])
  return reports.at(-1)
}

function request(changes: Partial<PlayRequest>, mix: MixChange): PlayRequest {
  const { sessions, setup } = lab.store.rig
  return {
    sessionId: sessions[0].id,
    systemId: setup.systems[0].id,
    source: { kind: 'noise' },
    output: { kind: 'loudspeakers' },
    bufferMs: 400,
    mix: {
      aim: { kind: 'ears', ears: 'left' },
      filters: { kind: 'bypass' },
      previewTakeId: takeId,
      volumeDb: -20,
      ...mix,
    },
    ...changes,
  }
}

function play(changes: Partial<PlayRequest> = {}, mix: MixChange = {}) {
  controller = new AbortController()
  reports = []
  const report = (status: PlaybackStatus) => reports.push(status)
  done = playbackHandlers['playback.play'](request(changes, mix), { lab, signal: controller.signal, report })
  return settled()
}

async function change(mix: MixChange) {
  await playbackHandlers['playback.change'](mix, context)
  return settled()
}

const load = (name: string, bytes: Uint8Array) =>
  playbackHandlers['playback.load']({ file: { name, bytes } }, context)
const leftOverRightDb = ({ peakDb }: PlaybackStatus) => peakDb[0] - peakDb[1]

describe('on the simulated device', () => {
  it('places a source with KEMAR or a SOFA set of the rig', async () => {
    const bytes = readFileSync(resourcePath('kemar', 'MIT_KEMAR_normal_pinna.sofa'))
    const hrirSetId = await playbackHandlers['hrirSets.add']({ file: { name: 'Mine.sofa', bytes } }, context)
    expect(lab.store.rig.hrirSets).toMatchObject([{ name: 'Mine' }])
    expect(
      leftOverRightDb(await play({}, { aim: { kind: 'placed', azimuthDeg: 90, hrirSetId: null } })),
    ).toBeGreaterThan(5)
    expect(
      leftOverRightDb(await change({ aim: { kind: 'placed', azimuthDeg: -90, hrirSetId } })),
    ).toBeLessThan(-5)
  })

  it.skipIf(lacksProcessControl)(
    'plays a file from where it is asked to, refuses a second sound, and counts an underrun',
    async () => {
      const file = await load('a.wav', writeWav({ sampleRateHz: 8000, channels: [noise(800_000, 1, 0.1)] }))
      expect(file).toMatchObject({ name: 'a.wav', seconds: 100, channelCount: 1 })
      const { positionSeconds, underruns } = await play({
        source: { kind: 'file', id: file.id, startSeconds: 50 },
      })
      expect(positionSeconds).toBeGreaterThan(50)
      await expect(playbackHandlers['playback.play'](request({}, {}), context)).rejects.toThrow(
        /already playing/,
      )
      process.kill(audioProcesses()[0], 'SIGSTOP')
      await sleep(700)
      process.kill(audioProcesses()[0], 'SIGCONT')
      await change({ seekSeconds: 0 })
      // The reports of the blocks that piled up meanwhile may come before the change is read.
      await expect.poll(() => reports.at(-1).positionSeconds, { timeout: 60_000 }).toBeLessThan(50)
      expect(reports.at(-1).underruns).toBeGreaterThan(underruns)
    },
  )

  it('refuses files that it cannot play, by name', async () => {
    const wav = (...channels: number[][]) =>
      writeWav({ sampleRateHz, channels: channels.map((each) => Float64Array.from(each)) })
    await expect(load('a.mp3', new Uint8Array(99))).rejects.toThrow(/^a.mp3: .*neither a WAV nor a FLAC/)
    await expect(load('b.wav', wav([1], [1], [1]))).rejects.toThrow(/^b.wav: .*one or two channels; found 3/)
    const file = { name: 'c.sofa', bytes: wav([1]) }
    await expect(playbackHandlers['hrirSets.add']({ file }, context)).rejects.toThrow(/^c.sofa: /)
  })
})

describe.skipIf(skipVirtualRoom)('in the virtual room', () => {
  let room: VirtualRoom
  beforeAll(async () => {
    room = await startVirtualRoom(plant)
    for (const [name, value] of Object.entries(room.env)) vi.stubEnv(name, value)
    const device = { api: 'jack', inputDevice: 'room', outputDevice: 'room', sampleRateHz }
    await rigHandlers['setup.update']({ device }, context)
  })
  afterAll(() => room.stop())

  it('switches from bypass to a design and a draft: the far ear falls silent and the level stays', async () => {
    const { commonDelayMs } = await play()
    const bypass = await heardInRoom()
    expect(bypass.separationDb).toBeLessThan(8)
    for (const filters of [
      { kind: 'design', id: designId },
      { kind: 'draft', filters: design.filters, takeId },
    ] as const) {
      expect((await change({ filters })).commonDelayMs).toBe(commonDelayMs)
      const filtered = await heardInRoom()
      expect(filtered.separationDb).toBeGreaterThan(25)
      expect(Math.abs(filtered.levelDb - bypass.levelDb)).toBeLessThan(1)
    }
  })

  it("holds the rig's ceiling, also when it is lowered meanwhile", async () => {
    await play({}, { volumeDb: 0 })
    const { levels } = lab.store.rig.setup
    await rigHandlers['setup.update']({ levels: { ...levels, ceilingDb: -40 } }, context)
    expect((await settled()).limitingDb).toBeGreaterThan(20)
    const { loopbackPeak } = await heardInRoom()
    expect(loopbackPeak).toBeLessThan(0.01001)
    expect(loopbackPeak).toBeGreaterThan(0.005)
    await rigHandlers['setup.update']({ levels }, context)
  })

  it('previews filters and plant on the channels of another output', async () => {
    const output = {
      kind: 'headphones',
      api: 'jack',
      device: 'room',
      channels: [2, 1],
      sampleRateHz,
    } as const
    await play({ output }, { filters: { kind: 'design', id: designId } })
    // Only the left side of the headphones sounds, and that is the room's right loudspeaker.
    expect((await heardInRoom()).separationDb).toBeLessThan(-4)
    const bypass = await change({ filters: { kind: 'bypass' } })
    expect(leftOverRightDb(bypass)).toBeGreaterThan(2)
    expect(leftOverRightDb(bypass)).toBeLessThan(12)
  })

  it('passes the live input on, and ends when the rig closes', async () => {
    const output = {
      kind: 'headphones',
      api: 'jack',
      device: 'system',
      channels: [1, 2],
      sampleRateHz,
    } as const
    expect(
      (await play({ output, source: { kind: 'input', device: 'room', channels: [3, 3] } })).peakDb[0],
    ).toBeLessThan(-120)
    await overhear(0.5, () => undefined, noise(24000, 1, 0.1))
    await settled()
    expect(Math.max(...reports.map(({ peakDb }) => peakDb[0]))).toBeGreaterThan(-35)
    await lab.close()
    await done
  })
})
