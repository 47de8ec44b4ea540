import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { strToU8, unzipSync, zipSync } from 'fflate'
import { describe, expect, onTestFinished, test } from 'vitest'
import { checkedJob } from '#main/cli/export-options'
import { writeIntoFolder } from '#main/cli/write-folder'
import { addDesign } from '#main/lab/designs'
import { exportHandlers } from '#main/lab/export/handlers'
import { Lab } from '#main/lab/lab'
import { addSession } from '#main/lab/rig/sessions'
import { loadRig } from '#main/store/load'
import { RigStore } from '#main/store/rig-store'
import { controllerSchema } from '#shared/control/controller'
import { readPaths, scratchFolder, transaural, transauralJson, writePaths } from '#test/cli'
import { evaluate } from '#test/evaluate'
import { makeDesignedRig } from '#test/exports'
import { asymmetricPaths, worstPathErrorDb } from '#test/signals'

const tree = (folder: string) => readdirSync(folder, { recursive: true }).sort()

function folderWithFilters() {
  const cwd = scratchFolder()
  writePaths(join(cwd, 'filters_48000.wav'), asymmetricPaths())
  return cwd
}

describe('export from a file', () => {
  test('states its figures and says what it replaces', async () => {
    const cwd = folderWithFilters()
    const args = [
      'export',
      'filters_48000.wav',
      '--rate',
      44100,
      '--set',
      'taps=200',
      '--plant',
      'filters_48000.wav',
      '--out',
      'a b/c',
    ]
    expect(await transauralJson(args, { cwd })).toMatchObject({
      format: 'wav',
      sampleRateHz: 44100,
      taps: 200,
      gainDb: 0,
      delaySamples: expect.any(Number),
      separation: { basis: 'given-plant', band: { lowHz: 200, highHz: 12000 } },
      files: ['filters_44100.wav', 'README-wav.txt'],
      replaced: [],
    })
    const again = await transaural(args, { cwd })
    expect(again.stderr).toContain('Replaced filters_44100.wav, README-wav.txt')
    expect(again.stdout).toMatch(/Effective separation as exported.* predicted on the plant given/)
    expect(tree(join(cwd, 'a b/c'))).toEqual(['README-wav.txt', 'filters_44100.wav'])
  })

  test.each([
    ['a.wav', { set: { colour: 'red' } }, 'There is no setting "colour"'],
    ['a.wav', { format: 'zip' }, 'needs --rig'],
    ['a.wav', { allPositions: true }, '--all-positions has no bearing'],
    ['a.wav', { as: 'plant', format: 'brutefir' }, 'The format for a plant must be one of'],
    [undefined, { format: 'mat' }, 'either a file or a --rig'],
  ] as const)('%s with %j is wrong usage', (file, options, message) => {
    expect(() => checkedJob(file, { format: 'wav', out: '.', ...options })).toThrow(message)
  })

  test('a write that fails takes away the folders that it made, and no others', async () => {
    const root = scratchFolder()
    mkdirSync(join(root, 'old'))
    const files = [{ name: 'a'.repeat(300), bytes: new Uint8Array(1) }]
    await expect(writeIntoFolder(join(root, 'old/new/newer/out'), files, [])).rejects.toThrow('too long')
    expect(tree(root)).toEqual(['old'])
  })

  test.each([
    ['filters_48000.wav --format nothing', 2, 'Allowed choices are wav,'],
    ['filters_48000.wav --rate 0', 2, 'from 8000 to 768000 Hz; found 0'],
    ['missing.wav', 1, 'no such file'],
    ['filters_48000.wav', 1, 'overwrite its own input'],
    ['filters_48000.wav --format brutefir', 1, 'it is a folder'],
  ])('%s ends with %i and writes nothing', async (args, code, message) => {
    const cwd = folderWithFilters()
    mkdirSync(join(cwd, 'README-brutefir.txt'))
    const result = await transaural(['export', ...args.split(' '), '--out', '.'], { cwd })
    expect(result).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) })
    expect(tree(cwd)).toEqual(['README-brutefir.txt', 'filters_48000.wav'])
  })
})

describe('export from a rig', () => {
  test('a design is scored on its plant, and a position is read back by import', async () => {
    const cwd = scratchFolder()
    const { filters, plants, design, session } = await makeDesignedRig(join(cwd, 'rig'))
    const result = await transauralJson(['export', '--rig', 'rig', '--out', '.'], { cwd })
    expect(result.files[0]).toBe('test-room-simulated_48000.wav')
    expect(worstPathErrorDb(readPaths(join(cwd, result.files[0])), filters)).toBeLessThan(-140)
    expect(result.separation.basis).toBe('design-data')
    expect(result.separation.leftDb).toBeCloseTo(evaluate(filters, plants[0], design.band).separationDb, 1)

    const args = ['export', '--rig', 'rig', '--position', session.positions[1].name, '--format', 'sofa']
    const { files } = await transauralJson([...args, '--out', '.'], { cwd })
    await transauralJson(['import', files[0], '--out', 'back.wav'], { cwd })
    expect(worstPathErrorDb(readPaths(join(cwd, 'back.wav')), plants[1])).toBeLessThan(-140)
  })

  test("a design plays on its loudspeakers' present outputs, from any session, unless others are given", async () => {
    const cwd = scratchFolder()
    const { rig } = await makeDesignedRig(join(cwd, 'rig'))
    const store = await RigStore.open(rig.folder, 'write')
    await addSession(store, [], 'Second day')
    await store.updateSetup((setup) => ({
      ...setup,
      loudspeakers: setup.loudspeakers.map((each) => ({ ...each, output: each.output + 2 })),
    }))
    await store.close()
    const args = ['export', '--rig', 'rig', '--session', 'Second day', '--format', 'jconvolver', '--out', '.']
    expect((await transauralJson(args, { cwd })).outputs).toEqual([3, 4])
    expect(readFileSync(join(cwd, 'jconvolver.conf'), 'utf8')).toMatch(/^\/output\/name 3 out.L$/m)
    expect((await transauralJson([...args, '--outputs', '2,1'], { cwd })).outputs).toEqual([2, 1])
  })

  test('a feedback design is exported as having none, and its report says where the loop is unstable', async () => {
    const cwd = scratchFolder()
    const { rig, design, filters } = await makeDesignedRig(join(cwd, 'rig'))
    const store = await RigStore.open(rig.folder, 'write')
    // A loop gain of 5 behind a delay cannot be stable.
    const loud = {
      a: [[0]],
      b: [[0, 0]],
      c: [[0], [0]],
      d: [
        [10, 0],
        [0, 10],
      ],
    }
    const controller = controllerSchema.parse({ sampleRateHz: 48000, gamma: 1, ...loud })
    const { sources, band } = design
    await addDesign(store, {
      name: 'Loop',
      method: 'feedback',
      settings: {},
      sources,
      band,
      latencySamples: 0,
      filters,
      controller,
    })
    await store.close()
    const args = ['export', '--rig', 'rig', '--design', 'Loop', '--out', '.']
    const { files, warnings } = await transauralJson(args, { cwd })
    expect([files[0], warnings[1]]).toEqual([
      'loop-simulated-feed-forward_48000.wav',
      expect.stringContaining('no feedback'),
    ])
    const report = await transauralJson([...args, '--format', 'report'], { cwd })
    expect(readFileSync(join(cwd, report.files[0]), 'utf8')).toMatch(
      /design data, simulated<\/td>.*>unstable</,
    )
  })
})

describe('a rig as a zip', () => {
  test('comes back whole, without locks, links and trash', async () => {
    const cwd = scratchFolder()
    const { rig } = await makeDesignedRig(join(cwd, 'rig'))
    const contents = (folder: string) =>
      tree(folder).map((name) => [
        name,
        /\.(wav|json)$/.test(name) && readFileSync(join(folder, name), 'base64'),
      ])
    const before = contents(rig.folder)
    writeFileSync(join(cwd, 'private.txt'), 'not part of the rig')
    symlinkSync(join(cwd, 'private.txt'), join(rig.folder, 'link.txt'))
    mkdirSync(join(rig.folder, 'trash'))
    for (const name of ['.lock-1', 'trash/entry.json']) writeFileSync(join(rig.folder, name), '{}')

    const { files } = await transauralJson(['export', '--rig', 'rig', '--format', 'zip', '--out', '.'], {
      cwd,
    })
    expect(Object.keys(unzipSync(readFileSync(join(cwd, files[0]))))).toContain('test-room/rig.json')
    expect(await transauralJson(['unpack', files[0], '--out', 'copy'], { cwd })).toMatchObject({
      takes: 4,
      designs: 1,
      warnings: [],
    })
    expect(contents(join(cwd, 'copy'))).toEqual(before)
    expect(await transaural(['unpack', files[0], '--out', 'copy'], { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('not empty'),
    })
  })

  test('opens in the lab as a new rig, and a bad one leaves nothing', async () => {
    const root = scratchFolder()
    const { rig } = await makeDesignedRig(join(root, 'rig'))
    const lab = await Lab.start(join(root, 'library'), rig.folder)
    onTestFinished(() => lab.close())
    const context = { lab, signal: new AbortController().signal, report: () => undefined }
    const zip = await exportHandlers['archive.export']({}, context)
    const entries = unzipSync(zip.bytes)
    const before = tree(root)

    const changed = (name: string, text: string) => zipSync({ ...entries, [name]: strToU8(text) })
    const middle = zip.bytes.length >> 1
    for (const [bytes, message] of [
      [changed('test-room/../../escaped.txt', ''), 'points out of its folder'],
      [changed('other/rig.json', '{}'), 'holds 2 rigs'],
      [changed('test-room/rig.json', '{"formatVersion": 99}'), 'sent.zip: rig.json has format version 99'],
      [zipSync({ 'notes.txt': strToU8('') }), 'holds no rig'],
      [zip.bytes.with(middle, ~zip.bytes[middle]), 'The zip is damaged'],
    ] as const) {
      await expect(exportHandlers['archive.import']({ name: 'sent.zip', bytes }, context)).rejects.toThrow(
        message,
      )
      expect([tree(root), lab.store.rig.folder]).toEqual([before, rig.folder])
    }

    for (const name of ['sent', 'sent-2']) {
      await exportHandlers['archive.import'](
        { name: '../sent.zip', bytes: changed('__MACOSX/._rig.json', '') },
        context,
      )
      expect(lab.store.rig).toEqual({ ...(await loadRig(rig.folder)), folder: join(root, 'library', name) })
    }
    expect(existsSync(join(root, 'sent'))).toBe(false)
  })
})
