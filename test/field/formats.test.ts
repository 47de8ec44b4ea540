import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { readCurve } from '#shared/formats/curve'
import { readMat } from '#shared/formats/mat/index'
import { readResponseText } from '#shared/formats/response-text'
import { withSofa } from '#shared/formats/sofa/read'
import { readWav } from '#shared/formats/wav'
import { inspectSource } from '#shared/import/inspect'
import { readSource } from '#shared/import/source'
import { fft } from '#shared/signal/fft'
import { pairPaths, PATH_NAMES } from '#shared/signal/pair'
import { binsIn } from '#shared/signal/spectrum'
import { DATA, lacks, readPaths, run, scratchFolder, transauralJson } from '#test/cli'

const PYTHON = '/usr/bin/python3'
const FOLDER = join(DATA, 'formats')
const names = DATA
  ? readdirSync(FOLDER, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && !entry.name.startsWith('LICENSE'))
      .map((entry) => join(entry.parentPath, entry.name).slice(FOLDER.length + 1))
  : []

const packed = (values: Float64Array) =>
  Buffer.from(values.buffer, values.byteOffset, values.byteLength).toString('base64')

/** Each gives what formats-peer.py gives. */
const READERS = {
  wav(bytes: Uint8Array) {
    const { sampleRateHz, channels } = readWav(bytes)
    return { rate: sampleRateHz, channels: channels.map(packed) }
  },
  async mat(bytes: Uint8Array) {
    const numeric = (await readMat(bytes)).variables.filter(({ values }) => values)
    return Object.fromEntries(
      numeric.map(({ name, shape, values }) => [name, { shape, values: packed(values) }]),
    )
  },
  sofa: (bytes: Uint8Array) =>
    withSofa(bytes, ({ sampleRateHz, measurements, receivers, frames, response }) => {
      const values = new Float64Array(measurements * receivers * frames)
      for (let n = 0; n < measurements * receivers; n++)
        values.set(response(Math.floor(n / receivers), n % receivers, 0).samples, n * frames)
      return { rate: sampleRateHz, shape: [measurements, receivers, frames], values: packed(values) }
    }),
  txt: (bytes: Uint8Array) => readCurve(bytes).points,
}

describe.skipIf(!DATA || lacks(PYTHON) || lacks('sox'))('the public sample files', () => {
  let peer
  beforeAll(async () => {
    const { stdout, stderr } = await run(PYTHON, [join(import.meta.dirname, 'formats-peer.py'), ...names], {
      cwd: FOLDER,
    })
    if (!stdout) throw new Error(stderr)
    peer = JSON.parse(stdout)
  })

  test.each(names)('%s reads exactly as SciPy or h5py reads it', async (name) => {
    const bytes = readFileSync(join(FOLDER, name))
    const extension = name.split('.').at(-1)
    expect(await READERS[extension](bytes)).toEqual(peer[name])
    expect((await inspectSource(await readSource({ name, bytes }))).kind).toBe(
      extension === 'txt' ? 'curve' : extension,
    )
  })
})

describe.skipIf(!DATA)('imports of public measurements', () => {
  async function imported(...args: string[]) {
    const out = join(scratchFolder(), 'plant.wav')
    return {
      ...(await transauralJson(['import', ...args, '--out', out], { cwd: DATA })),
      plant: readPaths(out),
    }
  }

  test("the BBC's two two-ear files give its plant", async () => {
    const { plant, warnings } = await imported('room-bbc/BBCRD_LR_M+030.wav', 'room-bbc/BBCRD_LR_M-030.wav')
    expect({ plant, warnings }).toEqual({ plant: readPaths(join(DATA, 'room-bbc/plant.wav')), warnings: [] })
  })

  test.each([
    ['UniS_Anechoic_BRIR_48k.sofa', /contradicts the declared sides.*seem to be swapped/],
    [
      'LISTEN_1002_IRC_1002_C_HRIR.sofa',
      /^[^.]*negative y.*data contradicts\. Receiver 1 was taken as the left ear\.$/,
    ],
  ])('%s is imported with a warning about its sides', async (name, warning) => {
    expect((await imported(`formats/sofa/${name}`, '--azimuths', '30,-30')).warnings.join()).toMatch(warning)
  })

  test('a real REW export under four start times is aligned to 0.001 sample', async () => {
    const text = readFileSync(join(DATA, 'car-rew/w_L.ir-text.txt'), 'utf8')
    const { startSeconds, sampleRateHz } = readResponseText(text)
    const delays = [0, 25.37, 31.5, 2.81]
    const folder = scratchFolder()
    const files = PATH_NAMES.map((name) => join(folder, `${name}.txt`))
    files.forEach((file, k) =>
      writeFileSync(
        file,
        text.replace(`${startSeconds} //`, `${startSeconds + delays[k] / sampleRateHz} //`),
      ),
    )
    const { plant } = await imported(...files)

    const size = 2 ** 19
    const [first, ...others] = PATH_NAMES.map((name) => fft(pairPaths(plant)[name], size))
    const band = binsIn({ lowHz: 200, highHz: 1000 }, size, sampleRateHz)
    others.forEach(({ re, im }, index) => {
      for (let k = band.first; k <= band.last; k += 100) {
        const phase = Math.atan2(
          re[k] * first.im[k] - im[k] * first.re[k],
          re[k] * first.re[k] + im[k] * first.im[k],
        )
        expect(Math.abs((phase * size) / (2 * Math.PI * k) - delays[index + 1])).toBeLessThan(0.001)
      }
    })
  })
})
