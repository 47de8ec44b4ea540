import { escapeMarkup } from '../../formats/markup'
import type { NamedBytes } from '../../formats/named-bytes'
import { lengthOf } from '../../signal/paths'
import { SIDES, wavFile } from '../routing'
import { defineTarget, playerSettings } from '../target'
import { plainLines, textFile } from '../text'

export const ssr = defineTarget({
  label: 'SoundScape Renderer',
  description: 'Scenes and a set-up for the generic renderer, with one WAV for each input.',
  kind: 'program',
  runWith: ['ssr-generic'],
  settings: playerSettings,
  write({ stem, set, outputs, facts, attenuationDb }) {
    // The renderer deals a file's channels out to its outputs in order, so an unused output gets a silent one.
    const wavs = SIDES.map((side, input) =>
      wavFile(
        `${stem}_from_${side}`,
        set,
        outputs.map(({ routes }) => routes.at(input)?.samples ?? new Float64Array(lengthOf(set))),
      ),
    )
    const asdf = (name: string, section: string, items: readonly string[]): NamedBytes =>
      textFile(name, [
        '<?xml version="1.0" encoding="utf-8"?>',
        '<asdf>',
        '  <header><description>',
        ...plainLines(facts).map((line) => `    ${escapeMarkup(line)}`),
        '  </description></header>',
        `  <${section}>`,
        ...items.map((item) => `    ${item}`),
        `  </${section}>`,
        '</asdf>',
      ])
    // Positions have no effect in this renderer, but nothing loads without one.
    const position = (n: number): string => `<position x="${2 * n - 1}" y="1.7"/>`
    const sources = (signal: (channel: number) => string): string[] =>
      SIDES.map(
        (side, n) =>
          `<source name="in${side}" volume="${0 - attenuationDb}" properties_file="${wavs[n].name}">${signal(n + 1)}${position(n)}</source>`,
      )
    return {
      files: [
        asdf(
          'ssr-live.asd',
          'scene_setup',
          sources((channel) => `<port>${channel}</port>`),
        ),
        asdf(
          'ssr-file.asd',
          'scene_setup',
          sources((channel) => `<file channel="${channel}">in.wav</file>`),
        ),
        asdf(
          'ssr-setup.asd',
          'reproduction_setup',
          outputs.map((_, n) => `<loudspeaker>${position(n)}<orientation azimuth="-90"/></loudspeaker>`),
        ),
        ...wavs,
      ],
      steps: [
        {
          text: `In this folder, with JACK at ${set.sampleRateHz} Hz, filter capture ports 1 and 2 to playback ports 1 to ${outputs.length}. Mind that these inputs are not microphones.`,
          command: 'ssr-generic --setup=ssr-setup.asd ssr-live.asd',
        },
        {
          text: 'Or play a stereo in.wav of that rate: load this scene and start the JACK transport.',
          command: 'ssr-generic --setup=ssr-setup.asd ssr-file.asd',
        },
      ],
    }
  },
})
