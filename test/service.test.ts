import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { RigStore } from '#main/store/rig-store'
import { CLI, lacks, run, scratchFolder, transaural } from '#test/cli'
import { seedRig } from '#test/rigs'

test.skipIf(lacks('systemd-analyze'))(
  'a rig exports a unit that systemd reads as the command that plays it',
  async () => {
    const cwd = scratchFolder()
    const { rig } = await seedRig(join(cwd, 'my "car" 100%h $HOME\\'), { template: 'simulated-room' })
    const args = ['export', '--rig', rig.folder, '--format', 'systemd', '--set', 'volumeDb=-12', '--out', cwd]
    expect((await transaural(args)).stderr).toContain('nothing would be heard')
    const store = await RigStore.open(rig.folder, 'write')
    const device = {
      api: 'pulse',
      inputDevice: 'in',
      outputDevice: 'card\nExecStartPre=/bin/false',
      sampleRateHz: 48000,
    }
    await store.updateSetup((setup) => ({ ...setup, device }))
    await store.close()
    expect((await transaural(args)).code).toBe(0)

    const unit = join(cwd, 'transaural.service')
    expect(readFileSync(unit, 'utf8')).not.toMatch(/^ExecStartPre/m)
    const env = { SYSTEMD_LOG_LEVEL: 'debug', XDG_RUNTIME_DIR: cwd, HOME: cwd }
    const { code, stdout } = await run('systemd-analyze', ['verify', '--user', '--man=no', unit], { env })
    expect(code).toBe(0)
    // systemd prints the command as a shell would quote it, and turns $$ into $ only when it runs it.
    const read = /Command Line: (.*)/.exec(stdout)[1]
    const words = (await run('sh', ['-c', `printf '%s\\n' ${read}`])).stdout
      .replaceAll('$$', '$')
      .trim()
      .split('\n')
    expect(words).toEqual([
      ...[process.execPath, CLI, 'play', '--rig', rig.folder, '--design', store.rig.designs.at(-1).id],
      ...['--volume=-12', '--as-output', '--make-default', '--keep-going'],
    ])
  },
)
