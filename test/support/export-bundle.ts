import type { Bundle } from '#shared/export/export-paths'
import type { Subject } from '#shared/export/target'
import { readWav } from '#shared/formats/wav'
import { pathsFromAudio } from '#shared/signal/paths'
import { asFilters, asymmetricPaths } from './signals'

export const FILTERS = asFilters(asymmetricPaths({ length: 333 }))
export const subject = (changes: Partial<Subject> = {}): Subject => ({
  name: 'seat',
  set: FILTERS,
  createdAt: '2026-01-31T09:30:00Z',
  ...changes,
})
export const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes)
export const fileText = ({ files }: Bundle, ending: string) =>
  files.filter(({ name }) => name.endsWith(ending)).map(({ bytes }) => textOf(bytes))
export const firstWav = ({ files }: Bundle) =>
  pathsFromAudio(readWav(files.filter(({ name }) => /\.(wav|irs)$/.test(name))[0].bytes), 'filters')
