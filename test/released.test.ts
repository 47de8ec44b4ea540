// The public contract. The tables in fixtures/released list what the first release offered, those in its folder `second`
// what the second added, and each release wrote the files in its `inputs`. A later release may offer more, never less,
// so nothing there is ever regenerated or removed. The tests use the built command line, so that they outlive any
// change to the source.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { devNull } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { createInterface } from 'node:readline'
import { describe, expect, onTestFinished, test } from 'vitest'
import { readWav, writeWav } from '#shared/formats/wav'
import { CLI, readPaths, scratchFolder, transaural, transauralJson } from '#test/cli'
import { connectTo } from '#test/client'
import { type Offer, offersIn } from '#test/help'
import { directConvolution } from '#test/signals'

const FIXTURES = join(import.meta.dirname, 'fixtures')
const released = (name: string) => JSON.parse(readFileSync(join(FIXTURES, 'released', name), 'utf8'))

interface Usage {
  /** A value for each key of --set. A list holds the setting's choices, of which the first is used. */
  readonly settings?: Record<string, number | boolean | string[]>
  /** The keys that --json prints, as paths such as `positions[].name`. */
  readonly keys?: string[]
  /** The names of the files that are written. */
  readonly files?: string[]
}

/** Each command's flags, with their choices. */
const COMMANDS: Record<string, Record<string, string[]>> = released('commands.json')
const FINDING_CODES: string[] = [...released('finding-codes.json'), ...released('second/finding-codes.json')]
const OFFERS: Record<string, Record<string, Offer>> = released('second/offers.json')
// These four are keyed by a command line, which runs in a `workspace`.
const SETTINGS: Record<string, Usage> = released('settings.json')
const EXPORTS: Record<string, Usage> = released('exports.json')
const JSON_KEYS: Record<string, string[]> = released('json-keys.json')
const SECOND_USAGES: Record<string, Usage> = released('second/usages.json')

/** A folder with the files that the tables name, and an environment that reaches no sound server. */
function workspace() {
  const cwd = scratchFolder()
  for (const [fixture, name] of [
    ['released/inputs', '.'],
    ['released/second/inputs', '.'],
    ['rig-v1', 'rig'],
    ['rig-v2', 'rig2'],
    ['rig-v2-measured', 'measured'],
    ['import', 'import'],
  ])
    cpSync(join(FIXTURES, fixture), join(cwd, name), { recursive: true })
  const env = {
    TRANSAURAL_HOME: join(cwd, 'home'),
    TRANSAURAL_SIMULATION_SPEED: '50',
    JACK_DEFAULT_SERVER: basename(cwd),
    PULSE_SERVER: `unix:${join(cwd, 'no-server')}`,
    XDG_RUNTIME_DIR: cwd,
    ALSA_CONFIG_PATH: devNull,
  }
  return { cwd, env }
}

function expectAll(offered: string[], wanted: string[], what: string) {
  const missing = wanted.filter((item) => !offered.includes(item))
  expect(missing, `missing from ${what}`).toEqual([])
}

function keyPaths(value: unknown, path = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => keyPaths(item, `${path}[]`))
  if (typeof value !== 'object' || value === null) return []
  return Object.entries(value).flatMap(([key, inner]) => {
    const innerPath = path ? `${path}.${key}` : key
    return [innerPath, ...keyPaths(inner, innerPath)]
  })
}

const expectKeys = (result: unknown, keys: string[]) => expectAll(keyPaths(result), keys, 'the JSON')

const helpPages = new Map<string, string>()

async function helpOf(command: string) {
  if (!helpPages.has(command)) {
    const { stdout } = await transaural([...command.split(' '), '--help'])
    expect(stdout).toContain(`transaural ${command}`)
    helpPages.set(command, stdout)
  }
  return helpPages.get(command)
}

const wordsOf = (text: string) => text.match(/[\w-]+/g) ?? []

/** Runs a command line with all its settings, which works as a check because an unknown key is refused. */
async function expectUsage(line: string, { settings = {}, keys = [], files }: Usage) {
  const place = workspace()
  const args = line.split(' ')
  const assignments = Object.entries(settings).flatMap(([key, value]) => [
    '--set',
    `${key}=${[value].flat()[0]}`,
  ])
  const out = files ? ['--out', 'out'] : []
  const second = SECOND_USAGES[line] ?? {}
  expectKeys(await transauralJson([...args, ...assignments, ...out], place), [
    ...keys,
    ...(second.keys ?? []),
  ])
  if (files) expectAll(readdirSync(join(place.cwd, 'out')), [...files, ...(second.files ?? [])], 'the folder')
  const choices = Object.values(settings).filter(Array.isArray).flat()
  expectAll(wordsOf(await helpOf(args[0])), [...Object.keys(settings), ...choices], 'the help')
}

describe('commands, flags and choices', () => {
  test.each(Object.entries(COMMANDS))('%s', async (command, flags) => {
    expectAll(wordsOf(await helpOf(command)), Object.entries(flags).flat(2), 'the help')
  })

  test.each(Object.entries(OFFERS))('%s keeps its defaults and ranges', async (command, offers) => {
    const offered = offersIn(await helpOf(command))
    expectAll(Object.keys(offered), Object.keys(offers), 'the help')
    for (const [name, { choices = [], range, ...same }] of Object.entries(offers)) {
      expect(offered[name], name).toMatchObject(same)
      expectAll(offered[name].choices ?? [], choices, name)
      if (!range) continue
      expect(offered[name].range[0], name).toBeLessThanOrEqual(range[0])
      expect(offered[name].range[1], name).toBeGreaterThanOrEqual(range[1])
    }
  })

  test.each(['--version', '-V'])('%s', async (flag) => {
    expect((await transaural([flag])).stdout).toMatch(/^\d+\.\d+\.\d+/)
  })
})

describe('settings', () => {
  test.each(Object.entries(SETTINGS))('%s', expectUsage)
})

describe('export formats and their files', () => {
  test.each(Object.entries(EXPORTS))('%s', expectUsage)
})

describe('JSON keys', () => {
  test.each(Object.entries(JSON_KEYS))('%s', (line, keys) => expectUsage(line, { keys }))

  const isNew = ([line]: [string, Usage]) => !(line in { ...SETTINGS, ...EXPORTS, ...JSON_KEYS })
  test.each(Object.entries(SECOND_USAGES).filter(isNew))('%s', expectUsage)

  test('unpack', async () => {
    const place = workspace()
    const { files } = await transauralJson(['export', '--rig', 'rig', '--format', 'zip', '--out', '.'], place)
    const result = await transauralJson(['unpack', files[0], '--out', 'unpacked'], place)
    expectKeys(result, ['folder', 'name', 'sessions', 'takes', 'designs', 'warnings'])
  })

  test('app, and its routes', async () => {
    const { cwd, env } = workspace()
    const args = [CLI, 'app', '--browser', '--no-open', '--json']
    const app = spawn(process.execPath, args, { cwd, env: { ...process.env, ...env } })
    const closed = once(app, 'close')
    onTestFinished(async () => {
      app.kill()
      await closed
    })
    const [line] = await once(createInterface(app.stdout), 'line')
    const { url } = JSON.parse(line)
    const statusOf = async (path: string) => (await fetch(new URL(path, url))).status
    expect(await Promise.all(['', 'index.html', 'nothing', '/'].map(statusOf))).toEqual([200, 200, 404, 403])
    expect((await connectTo(url)).state).not.toBeNull()
  })

  test('the findings of a failed take', async () => {
    const { code, stdout } = await analyseThrough(TRUE_PATHS.map((path) => ({ ...path, gain: 0 })))
    expect(code).toBe(1)
    expectKeys(JSON.parse(stdout), [
      'driftPpm',
      'usableSeparationDb',
      'findings[].code',
      'findings[].severity',
      'findings[].message',
    ])
  })
})

// The tests of the analysis provoke the findings. This one only notices a code that is renamed or dropped.
test('every finding code is still in the build', () => {
  const folder = join(dirname(CLI), '..', 'out', 'main')
  const scripts = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.cjs'),
  )
  const strings = scripts.flatMap(
    (name) => readFileSync(join(folder, name), 'utf8').match(/(?<=["'`])[a-z-]+(?=["'`])/g) ?? [],
  )
  expectAll(strings, FINDING_CODES, 'the build')
})

/** LL, LR, RL, RR and a third loudspeaker's two, all different, so that a transposition shows. */
const TRUE_PATHS = [
  { speaker: 0, ear: 0, gain: 0.8, delaySamples: 20 },
  { speaker: 0, ear: 1, gain: 0.3, delaySamples: 23 },
  { speaker: 1, ear: 0, gain: 0.2, delaySamples: 26 },
  { speaker: 1, ear: 1, gain: 0.6, delaySamples: 22 },
  { speaker: 2, ear: 0, gain: 0.5, delaySamples: 31 },
  { speaker: 2, ear: 1, gain: 0.4, delaySamples: 29 },
]

/** Analyses a simulated recording of a released stimulus, played through `paths`. */
async function analyseThrough(paths: typeof TRUE_PATHS, stimulus = 'stimulus.wav') {
  const place = workspace()
  const { sampleRateHz, channels: played } = readWav(readFileSync(join(place.cwd, stimulus)))
  const channels = [0, 1].map(() => new Float64Array(played[0].length + sampleRateHz))
  for (const { speaker, ear, gain, delaySamples } of paths)
    played[speaker]?.forEach((sample, n) => (channels[ear][n + delaySamples] += gain * sample))
  writeFileSync(join(place.cwd, 'recording.wav'), writeWav({ sampleRateHz, channels }))
  const line = `analyse recording.wav --stimulus ${stimulus} --length 0.05 --out plant.wav --json`
  return { ...(await transaural(line.split(' '), place)), plantFile: join(place.cwd, 'plant.wav') }
}

function responseAt(taps: Float64Array, radiansPerSample: number) {
  const re = taps.reduce((sum, tap, n) => sum + tap * Math.cos(radiansPerSample * n), 0)
  const im = taps.reduce((sum, tap, n) => sum - tap * Math.sin(radiansPerSample * n), 0)
  return { gain: Math.hypot(re, im), phase: Math.atan2(im, re) }
}

test.each([
  ['first', 'stimulus.wav', 4],
  ['second', 'three-stimulus.wav', 6],
])(
  'a stimulus file of the %s release is still analysed to the true plant',
  async (_, stimulus, pathCount) => {
    const { code, stdout, stderr, plantFile } = await analyseThrough(TRUE_PATHS, stimulus)
    expect(code, stderr).toBe(0)
    expectKeys(JSON.parse(stdout), ['driftPpm', 'findings'])
    const { sampleRateHz, channels } = readWav(readFileSync(plantFile))
    expect([sampleRateHz, channels.length]).toEqual([8000, pathCount])
    for (const frequencyHz of [310, 1130, 2570]) {
      const radiansPerSample = (2 * Math.PI * frequencyHz) / sampleRateHz
      const responses = channels.map((taps) => responseAt(taps, radiansPerSample))
      TRUE_PATHS.slice(0, pathCount).forEach(({ gain, delaySamples }, path) => {
        expect(responses[path].gain / gain).toBeCloseTo(1, 2)
        // A recording has no time zero, so each delay is counted from that of LL.
        const lag = radiansPerSample * (delaySamples - TRUE_PATHS[0].delaySamples)
        const phaseError = responses[path].phase - responses[0].phase + lag
        expect(2 * Math.sin(phaseError / 2)).toBeCloseTo(0, 2)
      })
    }
  },
)

// The first release had no banks.
test.each([
  ['three-left.wav', 0.03],
  ['three-right.wav', -0.03],
])('a bank of the second release still cancels the crosstalk of %s', async (plantFile, yM) => {
  const place = workspace()
  const at = (name: string) => join(place.cwd, name)
  const click = new Float64Array(2000).with(1000, 0.5)
  writeFileSync(at('click.wav'), writeWav({ sampleRateHz: 8000, channels: [click, new Float64Array(2000)] }))
  writeFileSync(at('held.csv'), `0,0,${yM},0,0\n1,0,${yM},0,0`)
  await transauralJson('render click.wav --bank bank.mat --track held.csv --out out.wav'.split(' '), place)
  const played = readWav(readFileSync(at('out.wav'))).channels
  const { paths } = readPaths(at(plantFile))
  const [left, right] = [0, 1].map((ear) => {
    const parts = played.map((samples, speaker) => directConvolution(samples, paths[speaker][ear]))
    return parts[0].map((value, n) => value + parts[1][n] + parts[2][n])
  })
  for (const frequencyHz of [530, 1130, 2570]) {
    const [near, far] = [left, right].map(
      (heard) => responseAt(heard, (2 * Math.PI * frequencyHz) / 8000).gain,
    )
    expect(20 * Math.log10(near / far)).toBeGreaterThan(30)
  }
})
