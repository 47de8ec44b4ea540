import type { Command } from 'commander'
import { findElectron, runElectron } from '../../desktop/launch'
import { Lab } from '../../lab/lab'
import { startServer } from '../../server/server'
import { libraryFolder } from '../../store/library'
import { loadSetup } from '../../store/load'
import { interruptSignal, type JsonOption, print } from '../io'
import { wholeNumberIn } from '../options'

interface Options extends JsonOption {
  readonly browser?: boolean
  readonly open: boolean
  readonly port: number
}

export function define(command: Command): void {
  command
    .description('open the application')
    .argument('[rig]', 'the folder of a rig to open (default: the one that was open last)')
    .option('--browser', 'serve the application to a browser on this computer, and print its address')
    .option('--no-open', 'do not start the browser')
    .option('--port <number>', 'the port to serve on; 0 takes a free one', wholeNumberIn(0, 65535), 0)
    .action(async (rig: string | undefined, options: Options) => {
      if (rig) await loadSetup(rig)
      if (!options.browser) {
        const electron = await findElectron()
        const problem = 'binary' in electron ? await runElectron(electron.binary, rig) : electron.problem
        if (problem === null) return
        console.error(`${problem}, so Transaural Lab is served to a browser instead.`)
      }
      const server = await startServer(await Lab.start(libraryFolder(), rig), options.port)
      interruptSignal().addEventListener('abort', () => void server.close().finally(() => process.exit()))
      print(options, { url: server.url }, [server.url])
      if (options.open)
        await (
          await import('open')
        )
          .default(server.url)
          .catch(() => console.error('No browser could be started. Open the address above.'))
    })
}
