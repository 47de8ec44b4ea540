// Installs the package outside the checkout, as a user would. It needs the npm registry and a few minutes.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { PACKAGE_ROOT } from '#main/locations'
import { startApp } from '#test/app'
import { readPaths, run, scratchFolder } from '#test/cli'
import { connectTo } from '#test/client'

async function npm(args: string[], cwd: string) {
  // What npm tells its scripts about this project must not reach another project's install.
  const env = Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(package|lifecycle|config_local_prefix)|^NODE_ENV$/.test(name))
      .map((name) => [name, undefined]),
  )
  const { code, stderr } = await run('npm', args, { cwd, env })
  expect(code, stderr).toBe(0)
}

const SOURCES = {
  async 'npm pack'(folder: string) {
    await npm(['pack', '--pack-destination', folder], PACKAGE_ROOT)
    return join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.tgz')),
    )
  },
  'a git URL': async () => `git+${pathToFileURL(PACKAGE_ROOT)}`,
}

test.each(Object.keys(SOURCES))(
  'installed from %s, the demo runs and the application opens its rig',
  async (source) => {
    const folder = scratchFolder()
    const project = join(folder, 'project')
    mkdirSync(project)
    writeFileSync(join(project, 'package.json'), '{"private": true}')
    await npm(['install', await SOURCES[source](folder)], project)

    const cli = join(project, 'node_modules', '.bin', 'transaural')
    const demo = await run(cli, ['demo', '--out', 'demo', '--json'], { cwd: folder })
    expect(demo.code, demo.stderr).toBe(0)
    expect(JSON.parse(demo.stdout).remeasuredDb).toBeGreaterThan(15)
    expect(readPaths(join(folder, 'demo', 'filters.wav')).sampleRateHz).toBe(48000)

    const app = await startApp(join(folder, 'home'), { cli, args: [join(folder, 'demo', 'rig')] })
    try {
      const [, script] = /src="(.*?\.js)"/.exec(await (await fetch(app.url)).text())
      expect((await fetch(new URL(script, app.url))).status).toBe(200)
      const client = await connectTo(app.url)
      expect(client.state.rig.designs.map(({ loudspeakers }) => loudspeakers.length)).toEqual([2, 4])
      // With or without a working audify, the answer is either devices or the reason for none.
      const { devices, problem } = await client.call('devices.list')
      expect(devices.length > 0 || problem.length > 0).toBe(true)
    } finally {
      await app.stop()
    }
  },
  900_000,
)
