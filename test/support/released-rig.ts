import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scratchFolder } from './cli'
import { startLab } from './lab'

/** The rig that a release stored in format `version`. */
export function releasedRig(version: number, name = `rig-v${version}`) {
  const fixture = join(import.meta.dirname, '..', 'fixtures', name)
  return {
    fixture,
    async openCopy() {
      const folder = scratchFolder()
      cpSync(fixture, folder, { recursive: true })
      const { lab, call } = await startLab()
      await call('rigs.open', { folder })
      return { lab, call, rig: lab.store.rig }
    },
    storedIn(...path: string[]) {
      const { formatVersion, ...fields } = JSON.parse(readFileSync(join(fixture, ...path), 'utf8'))
      expect(formatVersion).toBe(version)
      return fields
    },
  }
}
