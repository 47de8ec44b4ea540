import { defineStore } from 'pinia'
import { reactive, ref } from 'vue'
import type { SessionFormat } from '#shared/export/export-session'
import type { TargetName } from '#shared/export/targets'
import type { SettingValues } from '#shared/settings'
import type { PathKind } from '#shared/signal/paths'

export type Part = PathKind | 'bank' | 'service' | 'session' | 'report' | 'rig'

interface PathChoices {
  format: TargetName
  settings: Partial<Record<TargetName, SettingValues>>
}

/** Kept while the user goes to another step to change the design. */
export const useExportChoices = defineStore('export', () => ({
  part: ref<Part>('filters'),
  filters: reactive<PathChoices>({ format: 'wav', settings: {} }),
  plant: reactive<PathChoices>({ format: 'wav', settings: {} }),
  /** The outputs that the user has set, by the id of the loudspeaker. */
  outputs: ref<Readonly<Record<string, number>>>({}),
  sessionFormat: ref<SessionFormat>('wav'),
}))
