import { Command } from 'commander'
import { findElectron, runElectron } from '../../desktop/launch'
import { Lab } from '../../lab/lab'
import { startServer } from '../../server/server'
import { libraryFolder } from '../../store/library'
import { loadSetup } from '../../store/load'
import { type OptionsOf, wholeNumberIn } from '../options'
import { interruptSignal, print } from '../terminal'

const command = new Command('app')
  .description('open the application')
  .argument('[rig]', 'the folder of a rig to open (default: the one that was open last)')
  .option('--browser', 'serve the application to a browser on this computer, and print its address')
  .option('--no-open', 'do not start the browser')
  .option('--port <number>', 'the port to serve on; 0 takes a free one', wholeNumberIn(0, 65535), 0)

type Options = OptionsOf<typeof command>

async function run(rig: string | undefined, options: Options): Promise<void> {
  if (rig) await loadSetup(rig)
  if (!options.browser) {
    const electron = await findElectron()
    const problem = 'binary' in electron ? await runElectron(electron.binary, rig) : electron.problem
    if (problem === null) return
    console.error(`${problem}, so Transaural Lab is served to a browser instead.`)
  }
  const server = await startServer(await Lab.start(libraryFolder(), rig), options.port)
  interruptSignal().addEventListener('abort', () => void server.close().finally(() => process.exit()))
  print({ url: server.url }, [server.url])
  if (!options.open) return
  const { default: open } = await import('open')
  await open(server.url).catch(() => console.error('No browser could be started. Open the address above.'))
}

export default command.action(run)
