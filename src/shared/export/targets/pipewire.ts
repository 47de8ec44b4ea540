import { matrixWav, SIDES } from '../routing'
import { defineTarget, playerSettings } from '../target'
import { gainFactor, hashComment, oneLine, textFile } from '../text'

const CONFIG = 'pipewire-sink.conf'
/** What a process of its own needs. A host that has loaded them already passes over them. */
const CLIENT_MODULES = ['rt', 'protocol-native', 'client-node', 'adapter']
const MOST_CHANNELS = 64
const STEREO = 'audio.channels = 2 audio.position = [ FL FR ]'

/** Channels without a position go to the device's in their order, and nothing is mixed up or down on the way. */
function layoutOf(channels: number): string {
  const positions = Array.from({ length: channels }, (_, index) => `AUX${index}`).join(' ')
  return `audio.channels = ${channels} audio.position = [ ${channels === 2 ? 'FL FR' : positions} ] stream.dont-remix = true`
}

/** The filters fit one set of loudspeakers, so their sound goes to no other device when that one has gone. */
function targetOf(sinkName: string | undefined): string {
  const named = sinkName
    ? `target.object = ${JSON.stringify(oneLine(sinkName))} node.dont-fallback = true `
    : ''
  return `${named}node.dont-reconnect = true`
}

export const pipewire = defineTarget({
  label: 'PipeWire',
  description: 'A filter chain that appears as a stereo output on Linux, with its WAV.',
  kind: 'program',
  runWith: ['PipeWire'],
  settings: playerSettings,
  obstacle: (outputs) =>
    Math.max(...outputs) > MOST_CHANNELS ? `a stream has at most ${MOST_CHANNELS} channels.` : undefined,
  write(delivery) {
    const wav = matrixWav(delivery)
    const { routes, outputs } = delivery
    const used = outputs.filter((output) => output.routes.length > 0)
    const gain = gainFactor(delivery.attenuationDb)
    const nodes = [
      ...SIDES.map((side) => `label = copy name = in${side}`),
      ...routes.map(
        ({ name, channel }) =>
          `label = convolver name = ${name} config = { filename = "${wav.name}" channel = ${channel} }`,
      ),
      ...used.map(
        ({ name }) => `label = mixer name = ${name} control = { "Gain 1" = ${gain} "Gain 2" = ${gain} }`,
      ),
    ]
    const links = used.flatMap((output) =>
      output.routes.flatMap(({ name, source }) => [
        `output = "in${SIDES[source]}:Out" input = "${name}:In"`,
        `output = "${name}:Out" input = "${output.name}:In ${source + 1}"`,
      ]),
    )
    const lines = [
      ...hashComment(delivery.facts),
      '',
      'context.spa-libs = {',
      '  audio.convert.* = audioconvert/libspa-audioconvert',
      '  support.* = support/libspa-support',
      '}',
      'context.modules = [',
      ...CLIENT_MODULES.map((name) => `  { name = libpipewire-module-${name} flags = [ ifexists nofail ] }`),
      '  { name = libpipewire-module-filter-chain',
      '    args = {',
      '      node.description = "Crosstalk cancellation"',
      `      audio.rate = ${delivery.set.sampleRateHz}`,
      '      filter.graph = {',
      '        nodes = [',
      ...nodes.map((node) => `          { type = builtin ${node} }`),
      '        ]',
      '        links = [',
      ...links.map((link) => `          { ${link} }`),
      '        ]',
      '        inputs = [ "inL:In" "inR:In" ]',
      `        outputs = [ ${outputs.map((output) => (used.includes(output) ? `"${output.name}:Out"` : 'null')).join(' ')} ]`,
      '      }',
      `      capture.props = { node.name = "transaural.in" media.class = Audio/Sink ${STEREO} }`,
      `      playback.props = { node.name = "transaural.out" node.passive = true ${layoutOf(outputs.length)}`,
      `        ${targetOf(delivery.subject.sinkName)} }`,
      '    }',
      '  }',
      ']',
    ]
    return {
      files: [textFile(CONFIG, lines), wav],
      steps: [
        { text: 'In this folder, start the filter chain.', command: `pipewire -c "$PWD/${CONFIG}"` },
        ...(outputs.length > 2
          ? [`Give the sound card a profile with at least ${outputs.length} outputs, such as Pro Audio.`]
          : []),
        delivery.subject.sinkName
          ? 'It plays only on the output that target.object names, which "pactl list short sinks" must list. Start it again if that was unplugged.'
          : 'It stays on the output that is the default when it starts. To name one, add target.object = "NAME" to playback.props, with a name from "pactl list short sinks".',
        'Choose "Crosstalk cancellation" as the output in your sound settings.',
        `To keep it, write the full path of ${wav.name} in every filename entry, copy the configuration to ~/.config/pipewire/pipewire.conf.d/ and restart PipeWire.`,
      ],
    }
  },
})
