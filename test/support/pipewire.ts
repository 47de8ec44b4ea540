import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Sink } from './pulse-server'

const POSITIONS = { 'front-left': 'FL', 'front-right': 'FR', 'rear-left': 'RL', 'rear-right': 'RR' }

const modules = (...names: string[]) => names.map((name) => `{ name = libpipewire-module-${name} }`).join(' ')

const sinkOf = ({ name, channelMap }: Sink, index: number) =>
  `{ factory = adapter args = { factory.name = support.null-audio-sink media.class = Audio/Sink node.name = ${name}
    node.description = ${name} priority.session = ${1000 - index} monitor.channel-volumes = true
    audio.position = [ ${channelMap.split(',').map((each) => POSITIONS[each] ?? each.toUpperCase())} ] } }`

/**
 * Writes the configuration of a private PipeWire into `folder`, which is to be its home, and answers with the commands
 * that start the server and its session manager. PulseAudio's clients find it at `socket` there.
 */
export function pipeWireCommands(folder: string, sinks: readonly Sink[]) {
  const server = `context.properties = { core.daemon = true core.name = pipewire-0 support.dbus = false
      default.clock.rate = 48000 link.max-buffers = 16 }
    context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert support.* = support/libspa-support }
    context.modules = [ ${modules('protocol-native', 'metadata', 'spa-node-factory', 'client-node', 'access', 'adapter', 'link-factory', 'session-manager')} ]
    context.objects = [ { factory = spa-node-factory args = { factory.name = support.node.driver node.name = clock
      node.group = pipewire.dummy priority.driver = 20000 } } ${sinks.map(sinkOf).join('\n')} ]`
  const pulse = `context.properties = { support.dbus = false }
    context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert support.* = support/libspa-support }
    context.modules = [ ${modules('protocol-native', 'client-node', 'adapter', 'metadata', 'protocol-pulse')} ]
    pulse.properties = { server.address = [ "unix:${join(folder, 'socket')}" ] }`
  writeFileSync(join(folder, 'server.conf'), server)
  writeFileSync(join(folder, 'pulse.conf'), pulse)
  // WirePlumber keeps its own policy, and loses what would look for this computer's hardware.
  const ownScripts = {
    main: 'load_module("metadata") device_defaults.enable() stream_defaults.enable() load_script("suspend-node.lua")',
    bluetooth: '',
  }
  for (const [part, script] of Object.entries(ownScripts)) {
    const scripts = join(folder, '.config', 'wireplumber', `${part}.lua.d`)
    mkdirSync(scripts, { recursive: true })
    writeFileSync(join(scripts, '90-enable-all.lua'), script)
  }
  // They would not leave by themselves if the test were killed.
  const tied = ['setpriv', '--pdeathsig', 'KILL']
  return [
    [...tied, 'pipewire', '-c', join(folder, 'server.conf')],
    [...tied, 'wireplumber'],
    [...tied, 'pipewire-pulse', '-c', join(folder, 'pulse.conf')],
  ]
}
