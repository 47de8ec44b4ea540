// An ESLint rule: folders import only downwards through a table of layers, and no files import each other in a circle.
import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import typescript from 'typescript'

const ROOT = fileURLToPath(new URL('..', import.meta.url))

/** The source file that an import names, or undefined for a package. */
function resolveImport(file, specifier) {
  if (!/^[.#]/.test(specifier)) return undefined
  const stem = specifier.startsWith('#')
    ? join(ROOT, 'src', specifier.slice(1))
    : join(dirname(file), specifier)
  return [`${stem}.ts`, stem].find((path) => /\.(ts|vue)$/.test(path) && existsSync(path))
}

const known = new Map()

function importsOf(file) {
  const { mtimeMs } = statSync(file)
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    const { importedFiles } = typescript.preProcessFile(readFileSync(file, 'utf8'))
    known.set(file, {
      mtimeMs,
      files: importedFiles.flatMap(({ fileName }) => resolveImport(file, fileName) ?? []),
    })
  }
  return known.get(file).files
}

function leadsTo(start, goal) {
  const reached = new Set([start])
  for (const file of reached) for (const next of importsOf(file)) reached.add(next)
  return reached.has(goal)
}

/** `rig.ts` counts as part of `rig/`. Other files beside the folders lie below them all. */
function placeOf(file, layers) {
  const [src, side, name, ...inside] = relative(ROOT, file).split(sep)
  const rows = layers[`${src}/${side}`] ?? []
  const folder = name.replace(/\.ts$/, '')
  const row = rows.findIndex((folders) => folders.includes(folder))
  if (row >= 0) return { side, folder, row }
  return { side, folder: inside.length > 0 ? folder : '.', row: inside.length > 0 ? NaN : rows.length }
}

export const importsOneWay = (layers) => ({
  create(context) {
    const from = placeOf(context.filename, layers)
    // An entry point beside the folders starts everything, and nothing imports it.
    const isEntry = from.folder === '.' && context.filename.endsWith(`${sep}main.ts`)
    const check = (node) => {
      const target = node.source?.value && resolveImport(context.filename, node.source.value)
      if (!target) return
      const to = placeOf(target, layers)
      if (!isEntry && to.side === from.side && to.folder !== from.folder && !(to.row > from.row)) {
        const message = `${from.folder}/ cannot import from ${to.folder}/, which LAYERS in eslint.config.js does not list below it.`
        context.report({ node, message })
      } else if (leadsTo(target, context.filename)) {
        context.report({ node, message: 'This import leads back here, which makes a circle of files.' })
      }
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    }
  },
})
