import { describe, expect, test } from 'vitest'
import { parse } from 'yaml'
import { fileText, FILTERS, firstWav, subject } from '#test/export-bundle'
import { AWKWARD } from '#test/exports'
import { differentPaths, worstPathErrorDb } from '#test/signals'
import { exportPaths } from './export-paths'

// Each follows the signal through a configuration as its manual describes. A signal is the set of its terms.
describe('targets that cannot be run here', () => {
  const PAIR = {
    set: FILTERS,
    outputs: undefined,
    expected: [
      ['L 0', 'R 2'],
      ['L 1', 'R 3'],
    ],
  }
  const THREE = {
    set: differentPaths('filters', 3),
    outputs: [4, 1, 3],
    expected: [['L 1', 'R 4'], [], ['L 2', 'R 5'], ['L 0', 'R 3']],
  }

  test.each([
    ['4', 'F32_LE', PAIR],
    ['3', 'FLOAT32LE', PAIR],
    ['4', 'F32_LE', THREE],
  ])('CamillaDSP %s', async (version, format, { set, outputs, expected }) => {
    const result = await exportPaths(subject({ name: AWKWARD, set, outputs }), 'camilladsp', {
      version,
      attenuation: 7,
    })
    const { devices, filters, mixers, pipeline, ...others } = parse(fileText(result, '.yml')[0])
    expect([devices.samplerate, devices.playback.format, others]).toEqual([48000, format, {}])
    let signals = [['L'], ['R']]
    for (const step of pipeline) {
      if (step.type === 'Mixer') {
        const { channels, mapping } = mixers[step.name]
        expect(channels.in).toBe(signals.length)
        for (const { gain } of mapping.flatMap(({ sources }) => sources))
          expect(gain).toBe(step === pipeline[0] ? -7 : 0)
        const before = signals
        signals = Array.from({ length: channels.out }, () => [])
        for (const { dest, sources } of mapping)
          signals[dest] = sources.flatMap(({ channel }) => before[channel])
      } else {
        const { filename, channel } = filters[step.names[0]].parameters
        expect(filename).toBe(result.files[1].name)
        for (const index of step.channels) signals[index] = signals[index].map((term) => `${term} ${channel}`)
      }
    }
    expect([signals, devices.playback.channels]).toEqual([expected, expected.length])
    expect(worstPathErrorDb(firstWav(result), set)).toBeLessThan(-140)
  })

  test.each([
    ['4', [undefined, undefined, undefined]],
    ['3', ['S32LE', undefined, 'FLOAT32LE']],
  ])('CamillaDSP %s plays live by the same pipeline, with the clocks tied', async (version, formats) => {
    const result = await exportPaths(subject(), 'camilladsp', { version, rate: 44100 })
    const [fromFile, ...live] = fileText(result, '.yml').map((text) => parse(text))
    expect(live).toEqual(
      ['Alsa', 'CoreAudio', 'Wasapi'].map((type, index) => {
        const device = { type, channels: 2, device: expect.any(String), format: formats[index] }
        const resampler = type === 'Wasapi' ? { type: 'AsyncSinc', profile: 'Balanced' } : undefined
        const clock = { samplerate: 44100, chunksize: 1024, enable_rate_adjust: true, resampler }
        return { ...fromFile, devices: { ...clock, capture: device, playback: device } }
      }),
    )
  })

  test.each([PAIR, THREE])('Equalizer APO', async ({ set, outputs, expected }) => {
    const result = await exportPaths(subject({ name: AWKWARD, set, outputs }), 'equalizer-apo', {
      attenuation: 7,
    })
    const [config] = fileText(result, '.txt')
    expect(config).not.toContain('`')
    expect(config).toMatch(/^Channel: X.*\nPreamp: -7 dB$/m)
    expect(config).toMatch(/^If: sampleRate == 48000\n(.*\n)+EndIf:\n$/m)
    const signals = new Map([
      ['L', ['L']],
      ['R', ['R']],
    ])
    let selected: string[] = []
    for (const [, command, value] of config.matchAll(/^(\w+): (.*)/gm)) {
      const before = new Map(signals)
      if (command === 'Channel')
        selected = [...signals.keys()].filter((name) => value.split(' ').includes(name))
      if (command === 'Copy') {
        for (const [, name, sum] of value.matchAll(/(\w+)=(\S+)/g))
          signals.set(
            name,
            sum.split('+').flatMap((term) => (term === '0.0' ? [] : (before.get(term) ?? '?'))),
          )
      }
      if (command === 'Convolution') {
        expect(value).toBe(result.files[1].name)
        selected.forEach((name, channel) => signals.set(name, [`${before.get(name)} ${channel}`]))
      }
    }
    expect(expected.map((_, index) => signals.get('LR34'[index]))).toEqual(expected)
    expect([...signals.keys()]).not.toContain('RL')
  })

  test('EasyEffects', async () => {
    const result = await exportPaths(subject(), 'easyeffects')
    const { output } = JSON.parse(fileText(result, '.json')[0])
    expect(output[output.plugins_order[0]]).toMatchObject({
      'kernel-name': 'seat_48000',
      autogain: false,
      'ir-width': 100,
    })
    expect(result.files[0].name).toBe('seat_48000.irs')
    expect(worstPathErrorDb(firstWav(result), FILTERS)).toBeLessThan(-140)
  })
})
