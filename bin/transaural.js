#!/usr/bin/env node
// The package.json beside this file makes it CommonJS, which spares each command the start of Node's module loader.
const { existsSync } = require('node:fs')
const { join } = require('node:path')

const cli = join(__dirname, '..', 'out', 'main', 'cli.cjs')

if (existsSync(cli)) {
  require(cli)
} else {
  console.error('error: Transaural Lab is not built yet. Run "npm run setup" in its folder.')
  process.exitCode = 1
}
