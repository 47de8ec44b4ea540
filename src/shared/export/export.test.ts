import { describe, expect, test } from 'vitest'
import { evaluate } from '#test/evaluate'
import { fileText, FILTERS, firstWav, subject, textOf } from '#test/export-bundle'
import { AWKWARD, responseAt } from '#test/exports'
import { asymmetricPaths, differentPaths, errorDb, mapPair, worstPathErrorDb } from '#test/signals'
import { designFilters } from '../design/methods'
import { defaultBand } from '../evaluation/indices'
import { viewOf } from '../formats/bytes'
import { NOMINAL_POSE, pointAt } from '../geometry'
import { STORED_METHODS } from '../rig/design-kinds'
import { describeSettings } from '../settings'
import { peakOf } from '../signal/audio'
import { dbToGain } from '../signal/decibels'
import { pairFilters, pairPaths, pairPlant, PATH_NAMES, perPath } from '../signal/pair'
import { cropPaths, scalePaths } from '../signal/paths'
import { resamplePaths } from '../signal/resample'
import { exportPaths } from './export-paths'
import { exportSession } from './export-session'
import { TARGET_NAMES, TARGETS } from './targets'

describe('every target', () => {
  test.each(TARGET_NAMES)(
    '%s states rate, gain and delay, and labels simulated feedback designs',
    async (format) => {
      const { files, note, figures } = await exportPaths(
        subject({ simulated: true, standIn: STORED_METHODS.feedback.standIn }),
        format,
        { rate: '44100' },
      )
      expect(figures).toMatchObject({ sampleRateHz: 44100, gainDb: 0, shortened: null })
      const isConfiguration = (name: string) => /\.(conf|yml|asd)$|^equalizer/.test(name)
      for (const { name } of files)
        expect(isConfiguration(name) || name.startsWith('seat-simulated-feed-forward_44100')).toBe(true)
      for (const { bytes } of [
        note,
        ...files.filter(({ name }) => isConfiguration(name) || /\.(h|mat|sofa)$/.test(name)),
      ]) {
        const text = textOf(bytes)
          .replaceAll('\0', '')
          .replace(/\n[\s#*]*/g, ' ')
        for (const words of [
          'SIMULATED',
          'have no feedback',
          `Gain 0 dB and delay ${figures.delaySamples} samples`,
          `peak after ${figures.latencySamples} samples`,
        ])
          expect(text).toContain(words)
      }
      expect([...describeSettings(TARGETS[format].settings).keys()]).toEqual(
        Object.keys(TARGETS[format].settings.shape),
      )
    },
  )

  test.each(TARGET_NAMES.filter((name) => TARGETS[name].kind === 'program'))(
    '%s keeps a name inside its comments',
    async (format) => {
      const withoutComments = async (name: string) => {
        const { files } = await exportPaths(subject({ name }), format)
        for (const file of files) expect(file.name).toMatch(/^[a-z0-9][\w.-]+$/)
        return files.map(({ bytes }) =>
          textOf(bytes)
            .replace(/^# .{0,100}\n/gm, '')
            .replace(/<description>[^<>]*</, ''),
        )
      }
      // Both names have the same first words, and so the same file names.
      const start = 'x'.repeat(60)
      expect(await withoutComments(start + AWKWARD + 'y'.repeat(2000))).toEqual(await withoutComments(start))
    },
  )
})

describe('rate, gain and delay', () => {
  test.each([8000, 32000, 44100, 47999, 96000, 192000])(
    'at %i Hz, 1 kHz keeps its level and, but for the stated delay, its phase',
    async (rate) => {
      // Filters that start at their first tap are the hard case.
      const set = cropPaths(FILTERS, 20, 301)
      const result = await exportPaths(subject({ set, name: 'seat_48000' }), 'wav', { rate })
      const exported = firstWav(result)
      expect([result.files[0].name, exported.sampleRateHz]).toEqual([`seat_${rate}.wav`, rate])
      for (const name of PATH_NAMES) {
        const actual = responseAt(pairPaths(exported)[name], 1000, rate, result.figures.delaySamples)
        expect(errorDb(actual, responseAt(pairPaths(set)[name], 1000, 48000))).toBeLessThan(-70)
      }
    },
  )

  test.each([
    ['pcm16', -60],
    ['pcm24', -105],
    ['pcm32', -150],
  ])('%s lowers one gain so that nothing clips, and says so', async (encoding, belowDb) => {
    const set = scalePaths(FILTERS, 5)
    const result = await exportPaths(subject({ set }), 'wav', { encoding })
    expect(result.figures.gainDb).toBe(-7.96)
    expect(result.cautions.join()).toContain('lowered from 0 dB')
    expect(worstPathErrorDb(firstWav(result), scalePaths(set, dbToGain(-7.96)))).toBeLessThan(belowDb)
    expect((await exportPaths(subject(), 'wav', { encoding })).figures.gainDb).toBe(0)
  })

  test.each([
    [{ bits: '16' }, 1, 14, 0],
    [{ bits: '16' }, 0.5, 15, 0],
    [{ bits: '32' }, 100, 24, 0],
    [{ bits: '16', fractionBits: 15 }, 1, 15, -0.01],
    [{ bits: '28', fractionBits: 23 }, 32, 23, -6.03],
  ])('a C header of %o holds a tap of %d', async (values, peak, fractionBits, gainDb) => {
    const result = await exportPaths(subject({ set: scalePaths(FILTERS, 2 * peak) }), 'c-header', values)
    const [header] = fileText(result, '.h')
    expect(header).toContain(`#define SEAT_48000_FRACTION_BITS ${fractionBits}\n`)
    expect(result.figures.gainDb).toBe(gainDb)
    const integers = String(/_ll_fixed.*\{([^}]*)/.exec(header)?.[1])
      .split(',')
      .map(Number)
    expect(peakOf(integers)).toBe(Math.round(peak * dbToGain(gainDb) * 2 ** fractionBits))
    expect(peakOf(integers)).toBeLessThan(2 ** (Number(values.bits) - 1))
  })

  test('the headroom is that of the worst frequency', async () => {
    const gains = { LL: 1, LR: 0.25, RL: -1, RR: 0.5 }
    const set = pairPlant(
      48000,
      perPath((name) => Float64Array.of(gains[name])),
    )
    expect((await exportPaths(subject({ set }), 'wav')).figures.peakGainDb).toBeCloseTo(6.02, 2)
  })

  test.each([
    [subject({ set: asymmetricPaths() }), 'brutefir', {}, /A plant is exported as one of wav/],
    [
      subject({ set: differentPaths('filters', 3) }),
      'easyeffects',
      {},
      /EasyEffects cannot hold.*3 loudspeakers/,
    ],
    [subject({ outputs: [3, 4] }), 'easyeffects', {}, /cannot hold.*not on 3 and 4/],
    [subject({ set: differentPaths('filters', 3) }), 'minidsp', {}, /cannot hold.*6 FIR blocks/],
    [subject({ outputs: [1, 2, 3] }), 'brutefir', {}, /2 loudspeakers, but 3 outputs/],
    [subject({ outputs: [2, 2] }), 'brutefir', {}, /Two loudspeakers would play on output 2/],
    [subject(), 'wav', { rate: '100' }, /from 8000 to 768000 Hz; found 100/],
    [subject(), 'c-header', { bits: '16', fractionBits: '16' }, /fewer fraction bits/],
    [subject({ set: scalePaths(FILTERS, 1e-6) }), 'wav', { encoding: 'pcm16' }, /round to zero/],
    [subject({ set: scalePaths(FILTERS, NaN) }), 'wav', {}, /non-finite/],
  ] as const)('refusal %#', (given, format, values, message) =>
    expect(exportPaths(given, format, values)).rejects.toThrow(message),
  )
})

describe('what the reader must know', () => {
  test('filters that peak late state that latency', async () => {
    const { figures, facts, cautions } = await exportPaths(
      subject({ set: cropPaths(FILTERS, -9573, 9999) }),
      'wav',
    )
    expect(figures).toMatchObject({ delaySamples: 0, latencySamples: 9600, latencyMs: 200 })
    expect([facts.join(), cautions.join()]).toEqual([
      expect.stringContaining('Latency 200 ms'),
      expect.stringContaining('by 200 ms'),
    ])
  })

  test.each([
    [1024, /^$/],
    [2048, /fit a miniSHARC, but not a Flex/],
    [4096, /will not load.*2048 in a block/],
  ])('%i taps for a miniDSP', async (taps, caution) => {
    const { cautions, steps } = await exportPaths(subject({ set: cropPaths(FILTERS, 0, taps) }), 'minidsp', {
      taps,
      rate: 48000,
    })
    expect(cautions.join()).toMatch(caution)
    expect(steps[0].text).toContain('Dirac Live')
  })

  test.each([
    [{}, 6.03, 0],
    [{ gain: -10 }, 0, 0],
    [{ attenuation: 2 }, 2, 1],
  ])('with %o a live player takes off %d dB, outside the taps', async (values, attenuationDb, cautions) => {
    const set = {
      ...FILTERS,
      paths: [
        [1, 0.25],
        [-1, 0.5],
      ].map((row) => row.map((gain) => Float64Array.of(gain))),
    }
    const result = await exportPaths(subject({ set }), 'easyeffects', values)
    expect([result.figures.attenuationDb, result.cautions.length]).toEqual([attenuationDb, cautions])
    expect(JSON.parse(fileText(result, '.json')[0]).output['convolver#0']['input-gain']).toBe(
      0 - attenuationDb,
    )
    expect(firstWav(result).paths[0][0][0]).toBeCloseTo(dbToGain(result.figures.gainDb), 6)
    expect(result.steps[1].text).toContain('PipeWire runs at 48000 Hz')
  })
})

describe('fewer taps', () => {
  const plant = asymmetricPaths({ length: 600, tail: 0.03 })
  const { filters } = designFilters({ method: 'regularised', plants: [plant], settings: { taps: 4096 } })
  const band = defaultBand(48000)

  test('miniDSP gets 1024 taps at 96 kHz, and the stated separation is that of its files', async () => {
    const result = await exportPaths(
      subject({ set: filters }),
      'minidsp',
      {},
      { plant, basis: 'given-plant' },
    )
    const paths = perPath((name) => {
      const [{ bytes }] = result.files.filter((file) => file.name === `seat_96000_${name}.bin`)
      return new Float64Array(bytes.length / 4).map((_, n) => viewOf(bytes).getFloat32(4 * n, true))
    })
    const pasted = [...fileText(result, 'LR.txt')[0].matchAll(/^b\d+ = (-?\d+\.\d+),$/gm)].map(([, value]) =>
      Number(value),
    )
    expect([paths.LR.length, pasted.length]).toEqual([1024, 1024])
    expect(errorDb(pasted, paths.LR)).toBeLessThan(-130)

    const fastPlant = resamplePaths(plant, 96000)
    const { beforeDb, leftDb } = result.figures.separation ?? {}
    expect(beforeDb).toBeCloseTo(evaluate(filters, plant, band).separationDb, 6)
    expect(leftDb).toBeCloseTo(evaluate(pairFilters(96000, paths), fastPlant, band).separationDb, 2)
    // One window for all four: the middle of each is the original, moved by the stated delay.
    const whole = resamplePaths(filters, 96000)
    const moved = cropPaths(whole, whole.addedDelaySamples - result.figures.delaySamples, 1024)
    const peak = pairPaths(moved).LL.findIndex((value) => Math.abs(value) === peakOf(pairPaths(moved).LL))
    expect(
      worstPathErrorDb(cropPaths(pairPlant(96000, paths), peak - 8, 64), cropPaths(moved, peak - 8, 64)),
    ).toBeLessThan(-120)
    expect(leftDb).toBeGreaterThan(
      evaluate(cropPaths(moved, peak - 512, 1024), fastPlant, band).separationDb + 1,
    )
  })

  test('without a plant the figure is that of the plant which the filters invert', async () => {
    const result = await exportPaths(subject({ set: filters }), 'wav', { taps: 256 })
    expect(result.figures.separation).toMatchObject({ basis: 'no-plant', beforeDb: null })
    expect(
      Math.abs(
        Number(result.figures.separation?.leftDb) - evaluate(firstWav(result), plant, band).separationDb,
      ),
    ).toBeLessThan(1)
  })

  test('filters that fit once their silence is gone lose nothing, even with no cross paths', async () => {
    const set = mapPair(cropPaths(FILTERS, -5000, 9001), (taps, name) =>
      name[0] === name[1] ? taps : taps.map(() => 0),
    )
    const result = await exportPaths(subject({ set }), 'wav', { taps: 400 })
    const paths = pairPaths(cropPaths(firstWav(result), result.figures.delaySamples, 9001))
    for (const name of ['LL', 'RR'] as const)
      expect(errorDb(paths[name], pairPaths(set)[name])).toBeLessThan(-140)
    expect(result.facts.join()).toContain('over 100 dB')
  })
})

test('CSV takes decimal commas', async () => {
  const [table] = fileText(await exportPaths(subject(), 'csv', { decimal: 'comma' }), '.csv')
  expect(table.split('\n').filter((_, row) => row === 0 || row === 21)).toEqual([
    'LL;LR;RL;RR',
    '5,00000000e-1;0,00000000e+0;0,00000000e+0;0,00000000e+0',
  ])
})

test("a session's WAVs have distinct names, and its table holds no formula", async () => {
  const positions = [AWKWARD, 'Ä', 'a'].map((name, index) => ({
    name,
    pose: { ...NOMINAL_POSE, yM: -index / 100 },
    set: FILTERS,
  }))
  const places = [pointAt(30, 0, 1), pointAt(-30, 0, 1)]
  const session = { name: 'Day', createdAt: '2026-01-31T09:30:00Z', simulated: false, places, positions }
  const rows = fileText(await exportSession(session, 'wav'), '.csv')[0].split('\r\n')
  expect(rows[1]).toMatch(/^day_48000_1_cmd[\w-]+\.wav,"'=cmd ""a/)
  expect(rows.slice(2)).toEqual(['day_48000_2_a.wav,Ä,0,-0.01,0,0', 'day_48000_3_a.wav,a,0,-0.02,0,0', ''])
  await expect(exportSession({ ...session, positions: [] }, 'mat')).rejects.toThrow('no accepted take')
})
