import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest'
import { loadKemar } from '#main/kemar'
import { createBank } from '#main/lab/bank/banks'
import { loadDesign } from '#main/lab/designs'
import { Lab } from '#main/lab/lab'
import { playbackHandlers } from '#main/lab/playback/handlers'
import { rigHandlers } from '#main/lab/rig/handlers'
import { addTake } from '#main/lab/takes'
import type { PlaybackStatus, PlayRequest } from '#shared/api/playback'
import { readWav, writeWav } from '#shared/formats/wav'
import { NOMINAL_POSE } from '#shared/geometry'
import { recipeFor } from '#shared/rig/recipe'
import { simulatePlants } from '#shared/simulation/plant'
import { scratchFolder, transauralJson } from '#test/cli'
import { asymmetricPaths } from '#test/signals'
import { skipVirtualRoom, startVirtualRoom } from '#test/virtual-room'

const sampleRateHz = 48000
const home = mkdtempSync(join(tmpdir(), 'transaural-'))
const lab = new Lab(home)
const context = { lab, signal: new AbortController().signal, report() {} }
const tone = new Float64Array(4800).map((_, n) => 0.5 * Math.sin((2 * Math.PI * 1500 * n) / sampleRateHz))
const file = { name: 'tone.wav', bytes: writeWav({ sampleRateHz, channels: [tone, new Float64Array(4800)] }) }
/** No take was made here. */
const pose = { ...NOMINAL_POSE, yM: 0.045 }
let systemId: string
let bankId: string
let takeId: string

beforeAll(async () => {
  await rigHandlers['rigs.create']({ name: 'Car', template: 'simulated-car' }, context)
  const { loudspeakers } = lab.store.rig.setup
  const system = { id: 'four', name: 'Four', loudspeakerIds: loudspeakers.map(({ id }) => id), levelDb: null }
  await lab.store.updateSetup((setup) => ({ ...setup, environment: 'free-field', systems: [system] }))
  systemId = system.id
  const [session] = lab.store.rig.sessions
  const positions = session.positions.filter(({ xM, zM, yawDeg }) => xM === 0 && zM === 0 && yawDeg === 0)
  const plants = simulatePlants(
    await loadKemar(),
    { environment: 'free-field', loudspeakers },
    positions,
    sampleRateHz,
  )
  for (const [index, plant] of plants.entries()) {
    const place = { sessionId: session.id, positionId: positions[index].id, systemId }
    await addTake(lab.store, {
      fields: { ...place, origin: 'simulated', status: 'accepted', sampleRateHz },
      plant,
    })
  }
  const ingredients = recipeFor(lab.store.rig, session, system.loudspeakerIds)
  takeId = ingredients.sources[0].takeId
  bankId = (await createBank(lab.store, { name: 'Tracked', ingredients, settings: { taps: 512 } })).record.id
})
afterAll(async () => {
  await lab.close()
  rmSync(home, { recursive: true })
})

/** The left ear's level over the right's, with the head moved: through the bank, then with its nominal filters. */
async function separationsDb(
  output: PlayRequest['output'],
  earsOf: (status: PlaybackStatus) => readonly number[],
) {
  const { id } = await playbackHandlers['playback.load']({ file }, context)
  const controller = new AbortController()
  const reports: PlaybackStatus[] = []
  const request: PlayRequest = {
    sessionId: null,
    systemId,
    source: { kind: 'file', id, startSeconds: 0 },
    output,
    bufferMs: 400,
    mix: {
      aim: { kind: 'ears', ears: 'both' },
      filters: { kind: 'design', id: bankId },
      previewTakeId: null,
      volumeDb: -20,
    },
    tracking: { bankId, hrirSetId: null, motion: { kind: 'held', pose: NOMINAL_POSE } },
  }
  const done = playbackHandlers['playback.play'](request, {
    lab,
    signal: controller.signal,
    report: (status) => 'peakDb' in status && reports.push(status),
  })
  onTestFinished(async () => void (controller.abort(), await done))
  // A gap in the sound clicks at both ears, so the best of some reports counts.
  async function settledDb() {
    const wanted = reports.length + 22
    await Promise.race([done, vi.waitUntil(() => reports.length >= wanted, 100_000)])
    return Math.max(
      ...reports
        .slice(-5)
        .map(earsOf)
        .map(([left, right]) => left - right)
        .filter(Number.isFinite),
    )
  }
  await playbackHandlers['playback.change']({ motion: { kind: 'held', pose } }, context)
  const trackedDb = await settledDb()
  const filters = (await loadDesign(lab.store, bankId)).filters
  await playbackHandlers['playback.change']({ filters: { kind: 'draft', filters, takeId } }, context)
  return [trackedDb, await settledDb()]
}

it("moves the simulated device's head with the pose, for four loudspeakers", async () => {
  const [trackedDb, fixedDb] = await separationsDb({ kind: 'loudspeakers' }, ({ inputPeakDb }) => inputPeakDb)
  expect(trackedDb).toBeGreaterThan(20)
  expect(fixedDb).toBeLessThan(trackedDb - 6)
})

it.skipIf(skipVirtualRoom)('moves the headphone preview with the pose', async () => {
  const room = await startVirtualRoom(asymmetricPaths())
  onTestFinished(room.stop)
  for (const [name, value] of Object.entries(room.env)) vi.stubEnv(name, value)
  const output = { kind: 'headphones', api: 'jack', device: 'room', channels: [1, 2], sampleRateHz } as const
  const [trackedDb, fixedDb] = await separationsDb(output, ({ peakDb }) => peakDb)
  expect(trackedDb).toBeGreaterThan(20)
  expect(fixedDb).toBeLessThan(trackedDb - 6)
})

it('renders the same file for the window as for the command line, and names a bad one', async () => {
  const cwd = scratchFolder()
  writeFileSync(join(cwd, file.name), file.bytes)
  writeFileSync(join(cwd, 'track.csv'), `0,0,0,0,0\n0.1,0,${pose.yM},0,0`)
  const args = [
    'render',
    file.name,
    '--rig',
    lab.store.rig.folder,
    '--track',
    'track.csv',
    '--out',
    'out.wav',
  ]
  await transauralJson(args, { cwd })
  const track = [NOMINAL_POSE, pose].map((each, row) => ({ timeSeconds: 0.1 * row, pose: each }))
  const rendered = await playbackHandlers['playback.render']({ file, designId: bankId, track }, context)
  expect(readWav(rendered.file.bytes).channels).toHaveLength(4)
  expect(readFileSync(join(cwd, 'out.wav')).equals(rendered.file.bytes)).toBe(true)
  const bad = { name: 'notes.wav', bytes: new Uint8Array(99) }
  await expect(playbackHandlers['playback.render']({ file: bad, designId: bankId }, context)).rejects.toThrow(
    /^notes.wav: /,
  )
})
