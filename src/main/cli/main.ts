import { Command, CommanderError, type CommandUnknownOpts } from 'commander'
import { Refusal } from '#shared/refusal'
import manifest from '../../../package.json'
import { UsageError } from './options'
import { printable, printResultsAsJson } from './terminal'

/** Each file in commands/ is named after the command that it exports. */
const modules = import.meta.glob<CommandUnknownOpts>('./commands/*.ts', { import: 'default' })
const loaders = new Map(
  Object.entries(modules).map(([path, load]) => [path.replace(/.*\/|\.ts$/g, ''), load]),
)

const EXIT_REFUSED = 1
const EXIT_USAGE = 2
const EXIT_INTERRUPTED = 130

const USAGE_HINT = '(add --help to see the usage)'

function addCommonParts(command: CommandUnknownOpts): void {
  command.showHelpAfterError(USAGE_HINT).exitOverride()
  if (command.commands.length === 0)
    command.option('--json', 'print the result as JSON').on('option:json', printResultsAsJson)
  command.commands.forEach(addCommonParts)
}

async function run(): Promise<void> {
  const program = new Command('transaural')
    .description('Measure loudspeaker-to-ear paths, design crosstalk-cancellation filters, and export them.')
    .version(manifest.version)
  // Only the command that is asked for is loaded, which keeps every start quick.
  const asked = process.argv[2]
  for (const [name, load] of loaders) {
    if (name === asked || !loaders.has(asked)) program.addCommand(await load())
  }
  addCommonParts(program)
  await program.parseAsync()
}

// A reader that has seen enough, such as `head`, is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? 0 : EXIT_REFUSED),
)

run().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE
  } else if (error instanceof UsageError) {
    console.error(`error: ${printable(error.message)}\n${USAGE_HINT}`)
    process.exitCode = EXIT_USAGE
  } else if (error instanceof Error && error.name === 'AbortError') {
    console.error('Stopped.')
    process.exitCode = EXIT_INTERRUPTED
  } else {
    console.error(error instanceof Refusal ? `error: ${printable(error.message)}` : error)
    process.exitCode = EXIT_REFUSED
  }
})
