// npm run bench -- [TOPIC...] [--data FOLDER] [--minutes N]
import { readdirSync } from 'node:fs'
import { cpus } from 'node:os'
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import type { Benchmark } from './support/benchmark'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { data: { type: 'string' }, minutes: { type: 'string', default: '10' } },
})
const SUFFIX = '.bench.ts'
const topics = readdirSync(new URL('.', import.meta.url))
  .filter((name) => name.endsWith(SUFFIX))
  .map((name) => name.slice(0, -SUFFIX.length))

const unknown = positionals.find((topic) => !topics.includes(topic))
if (unknown) {
  console.error(`There is no benchmark "${unknown}". There are: ${topics.join(', ')}.`)
  process.exit(2)
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`)
if (!values.data) console.log('Figures that need the public data are left out: give its folder with --data.')

for (const topic of positionals.length > 0 ? positionals : topics) {
  console.log(`\n## ${topic}`)
  const { benchmark } = (await import(`./${topic}${SUFFIX}`)) as { benchmark: Benchmark }
  try {
    await benchmark({ dataFolder: values.data && resolve(values.data), minutes: Number(values.minutes) })
  } catch (error) {
    console.error(error)
    process.exitCode = 1
  }
}
// audify never frees a stream's callbacks, and those of a benchmark's own stream would keep this process alive.
process.stdout.write('', () => process.exit())
