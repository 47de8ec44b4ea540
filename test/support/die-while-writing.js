// Preloaded with --import. Kills the process at the DIE_AT-th step of writing, in the middle if it is a file's content.
import fs from 'node:fs/promises'
import { syncBuiltinESMExports } from 'node:module'

let stepsLeft = Number(process.env.DIE_AT)
const isDue = () => --stepsLeft === 0
const die = () => process.kill(process.pid, 'SIGKILL')

for (const name of ['mkdir', 'rename', 'rm']) {
  const original = fs[name]
  fs[name] = (...args) => (isDue() ? die() : original(...args))
}

const { writeFile } = fs
fs.writeFile = async (path, content, options) =>
  isDue()
    ? die(await writeFile(path, content.slice(0, content.length >> 1)))
    : writeFile(path, content, options)
syncBuiltinESMExports()
