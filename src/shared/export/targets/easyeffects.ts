import { listed, matrixWav } from '../routing'
import { defineTarget, playerSettings } from '../target'
import { textFile } from '../text'

export const easyeffects = defineTarget({
  label: 'EasyEffects',
  description: 'A four-channel impulse file, which JamesDSP reads too, and an output preset.',
  kind: 'program',
  runWith: [],
  settings: playerSettings,
  obstacle(outputs) {
    if (outputs.length > 2)
      return `it is stereo, and the filters drive ${outputs.length} loudspeakers. Use PipeWire.`
    if (outputs.every((output, n) => output === n + 1)) return undefined
    return `it plays on outputs 1 and 2, not on ${listed(outputs)}. Use PipeWire, or set the outputs to 1 and 2 if the pair will be wired there.`
  },
  write(delivery) {
    const { stem, set, attenuationDb } = delivery
    const preset = {
      output: {
        blocklist: [],
        plugins_order: ['convolver#0'],
        'convolver#0': {
          bypass: false,
          'kernel-name': stem,
          autogain: false,
          'ir-width': 100,
          dry: -100,
          wet: 0,
          'input-gain': 0 - attenuationDb,
          'output-gain': 0,
        },
      },
    }
    return {
      files: [
        { ...matrixWav(delivery), name: `${stem}.irs` },
        textFile(`${stem}.json`, [JSON.stringify(preset, null, 2)]),
      ],
      steps: [
        'Use EasyEffects 8.0.5 or later: earlier versions take no four-channel file.',
        {
          text: `Check that PipeWire runs at ${set.sampleRateHz} Hz, or export again at its rate. EasyEffects resamples a filter without rescaling it, so at twice the filter's rate it plays 6 dB louder.`,
          command: 'pw-metadata -n settings 0 clock.rate',
        },
        `Add the Convolver to the output effects and import ${stem}.irs under Impulses.`,
        `Import and load the preset ${stem}.json. It turns autogain off and keeps stereo width at 100 and dry at -100 dB; any other width mixes the filters.`,
        `In JamesDSP, load the same impulse file unmodified, and lower the gain by ${attenuationDb} dB. Trimming or minimum phase ruins the cancellation.`,
      ],
    }
  },
})
