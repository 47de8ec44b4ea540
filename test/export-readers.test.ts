import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { pairPaths, PATH_NAMES } from '#shared/signal/pair'
import { cropPaths } from '#shared/signal/paths'
import { lacks, run, scratchFolder, transauralJson } from '#test/cli'
import { exportAndMove, FILTERS } from '#test/export-folder'
import { makeDesignedRig } from '#test/exports'
import { errorDb } from '#test/signals'

const PYTHON = '/usr/bin/python3'
const TAPS = PATH_NAMES.map((name) => [...pairPaths(FILTERS)[name]])

async function output(program: string, args: string[], cwd: string) {
  const { code, stdout, stderr } = await run(program, args, { cwd, env: { HOME: cwd } })
  expect(code, stderr).toBe(0)
  return stdout
}

const python = async (script: string, cwd: string, ...args: string[]) =>
  JSON.parse(await output(PYTHON, ['-c', `import json, sys\n${script}`, ...args], cwd))

function expectTaps(paths: number[][], belowDb: number) {
  expect(paths.map((taps) => taps.length)).toEqual(TAPS.map((taps) => taps.length))
  paths.forEach((taps, index) => expect(errorDb(taps, TAPS[index])).toBeLessThan(belowDb))
}

describe('other programs read the same taps', () => {
  test.skipIf(lacks('octave-cli') || lacks(PYTHON))('MAT in Octave and SciPy', async () => {
    const { folder, commands, named } = await exportAndMove('mat', { letter: 'c' })
    const print = "printf('%.17g\\n', fs, gain_db, size(c_lr), ischar(description), c_ll, c_lr, c_rl, c_rr)"
    const lines = await output('octave-cli', ['--eval', `${commands[0]}; ${print}`], folder)
    expect(lines.trim().split('\n').map(Number)).toEqual(
      [48000, 0, 2777, 1, 1, ...TAPS.flat()].map((value) => value || expect.closeTo(0, 20)),
    )
    const script = `import scipy.io
m = scipy.io.loadmat(sys.argv[1], squeeze_me=True)
print(json.dumps([m['fs'], m['description'], *[m['c_' + p].tolist() for p in ('ll', 'lr', 'rl', 'rr')]]))`
    const [rate, description, ...paths] = await python(script, folder, named('.mat'))
    expect([rate, paths]).toEqual([48000, TAPS])
    expect(description).toContain('<b>`id`</b> $samplerate$ --> ??/ [2J é\\')
  })

  // libmysofa trips over what lies beyond the first 64 kB, so one case is long.
  test.skipIf(lacks('mysofa2json') || lacks(PYTHON)).each([2777, 20001])(
    'SOFA of %i taps in netCDF4 and libmysofa',
    async (length) => {
      const filters = cropPaths(FILTERS, 0, length)
      const taps = PATH_NAMES.flatMap((name) => [...pairPaths(filters)[name]])
      const { folder, named } = await exportAndMove('sofa', {}, filters)
      const script = `import netCDF4
d = netCDF4.Dataset(sys.argv[1])
print(json.dumps([d.Conventions, d['Data.IR'].dimensions, *[d[v][:].ravel().tolist() for v in ('Data.SamplingRate', 'SourcePosition', 'Data.IR')]]))`
      expect(await python(script, folder, named('.sofa'))).toEqual([
        'SOFA',
        ['M', 'R', 'N'],
        [48000],
        [30, 0, 1, 330, 0, 1],
        taps,
      ])
      const { Attributes, Dimensions, Variables } = JSON.parse(
        await output('mysofa2json', ['-c', named('.sofa')], folder),
      )
      expect(Dimensions).toMatchObject({ M: 2, R: 2, N: length })
      expect(Attributes.Comment).toContain('Gain 0 dB and delay 0 samples')
      expect(errorDb(Variables['Data.IR'].Values, taps)).toBeLessThan(-120)
    },
  )

  test.skipIf(lacks(PYTHON))('GeneralFIR has the dimensions of its table, in netCDF4', async () => {
    const { folder, named } = await exportAndMove('sofa', { convention: 'GeneralFIR' })
    const script = `import netCDF4
d = netCDF4.Dataset(sys.argv[1])
print(json.dumps([''.join(d[name].dimensions) for name in ('EmitterPosition', 'ReceiverPosition', 'Data.IR')]))`
    expect(await python(script, folder, named('.sofa'))).toEqual(['ECI', 'RC', 'MRN'])
  })

  test.skipIf(lacks(PYTHON))('text, CSV and mono PCM in NumPy and SciPy', async () => {
    const [text, csv, pcm] = await Promise.all([
      exportAndMove('text'),
      exportAndMove('csv'),
      exportAndMove('wav-mono', { encoding: 'pcm24' }),
    ])
    const script = `import numpy, scipy.io.wavfile
table = numpy.genfromtxt(sys.argv[1], delimiter=',', names=True)
print(json.dumps([
    [table[path].tolist() for path in ('LL', 'LR', 'RL', 'RR')],
    [numpy.loadtxt(name).tolist() for name in sys.argv[2:6]],
    [(scipy.io.wavfile.read(name)[1] / 2**31 / 10**(${pcm.gainDb} / 20)).tolist() for name in sys.argv[6:]]]))`
    const files = [
      csv.named('.csv'),
      ...PATH_NAMES.map((name) => text.named(`_${name}.txt`)),
      ...PATH_NAMES.map((name) => pcm.named(`_${name}.wav`)),
    ]
    const [fromCsv, fromText, fromPcm] = await python(script, csv.folder, ...files)
    expectTaps(fromCsv, -160)
    expectTaps(fromText, -160)
    expectTaps(fromPcm, -110)
  })

  test.skipIf(lacks('gcc'))('the C header in GCC', async () => {
    const { folder, commands, named } = await exportAndMove('c-header', { bits: '24' })
    const prefix = String(/float (\w+)_ll\[/.exec(readFileSync(named('.h'), 'utf8'))?.[1])
    const macro = prefix.toUpperCase()
    const loops = PATH_NAMES.map((name) => `${prefix}_${name.toLowerCase()}`).map(
      (array) =>
        `for (int n = 0; n < ${macro}_TAPS; n++) printf("%.17g %.17g\\n", ${array}[n], ${array}_fixed[n] / (double)(1 << ${macro}_FRACTION_BITS));`,
    )
    writeFileSync(
      join(folder, 'main.c'),
      `#include <stdio.h>\n${commands[0]}\nint main(void) {\n${loops.join('\n')}\n}\n`,
    )
    const printed = await output(
      'sh',
      ['-c', 'gcc -std=c99 -Wall -Wextra -pedantic -Werror main.c && ./a.out'],
      folder,
    )
    const rows = printed
      .trim()
      .split('\n')
      .map((line) => line.split(' ').map(Number))
    expect(
      errorDb(
        rows.map(([float]) => float),
        TAPS.flat(),
      ),
    ).toBe(-Infinity)
    expect(
      errorDb(
        rows.map(([, fixed]) => fixed),
        TAPS.flat(),
      ),
    ).toBeLessThan(-110)
  })

  test.skipIf(lacks('mysofa2json') || lacks(PYTHON))(
    'a whole session in SciPy, netCDF4 and libmysofa',
    async () => {
      const folder = scratchFolder()
      const { plants, session } = await makeDesignedRig(join(folder, 'rig'))
      const [mat, sofa] = await Promise.all(
        ['mat', 'sofa'].map(async (format) => {
          const args = ['export', '--rig', 'rig', '--all-positions', '--format', format, '--out', '.']
          return (await transauralJson(args, { cwd: folder })).files[0]
        }),
      )
      const script = `import netCDF4, scipy.io
m, d = scipy.io.loadmat(sys.argv[1]), netCDF4.Dataset(sys.argv[2])
print(json.dumps([m['h_lr'][:, 2].tolist(), d['Data.IR'][2, 1, :, 0].tolist(), m['positions'][:, 1].tolist(), d['ListenerPosition'][:, 1].tolist(), d.Comment,
  [d[name].dimensions for name in ('ReceiverPosition', 'EmitterPosition')]]))`
      const [fromMat, fromSofa, ...rest] = await python(script, folder, mat, sofa)
      const sideways = session.positions.slice(0, 3).map(({ yM }) => yM)
      expect(errorDb(fromMat, pairPaths(plants[2]).LR)).toBeLessThan(-140)
      expect([fromSofa, ...rest]).toEqual([
        fromMat,
        sideways,
        sideways,
        expect.stringContaining('SIMULATED'),
        [
          ['R', 'C'],
          ['E', 'C'],
        ],
      ])
      const { Dimensions, Variables } = JSON.parse(await output('mysofa2json', [sofa], folder))
      expect(Dimensions).toMatchObject({ M: 3, R: 2, E: 2, N: 512 })
      expect(
        errorDb(
          Variables['Data.IR'].Values.slice(-1024).filter((_, n) => n % 2 === 0),
          fromMat,
        ),
      ).toBeLessThan(-120)
    },
  )
})
