import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** Found by searching upwards, since this module runs from out/ in the product and from src/ in tests. */
function findPackageRoot(folder: string): string {
  if (existsSync(join(folder, 'package.json'))) return folder
  if (dirname(folder) === folder) throw new Error('The package.json of Transaural Lab is missing')
  return findPackageRoot(dirname(folder))
}

export const PACKAGE_ROOT = findPackageRoot(dirname(fileURLToPath(import.meta.url)))
export const RENDERER_FOLDER = join(PACKAGE_ROOT, 'out', 'renderer')
export const FACE_MODEL_FOLDER = join(PACKAGE_ROOT, 'out', 'main', 'face-mesh')
export const PRELOAD_FILE = join(PACKAGE_ROOT, 'out', 'preload', 'index.cjs')

export function builtEntry(name: 'worker' | 'audio-child'): string {
  return join(PACKAGE_ROOT, 'out', 'main', `${name}.cjs`)
}

export function resourcePath(...segments: string[]): string {
  return join(PACKAGE_ROOT, 'resources', ...segments)
}
