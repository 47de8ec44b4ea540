import { defineStore } from 'pinia'
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import type { CallInput } from '#shared/api'
import type { Recipe } from '#shared/api/design'
import { defaultMethod, METHOD_NAMES, type MethodName } from '#shared/design/methods'
import type { Suggestion } from '#shared/maps/suggest'
import { referenceTake } from '#shared/rig/queries'
import type { DesignRecord } from '#shared/rig/records'
import type { SettingValues } from '#shared/settings'
import { useRemote } from '../lab/use-remote'
import { useNavigation } from './navigation'
import { useRig } from './rig'

/** The design that is being worked on. It outlives its view, so that it can be heard while it changes. */
export const useDraft = defineStore('draft', () => {
  const rig = useRig()
  const navigation = useNavigation()

  const chosenMethod = ref<MethodName | null>(null)
  const method = computed({
    get: () => chosenMethod.value ?? defaultMethod(rig.measured.length),
    set: (name) => (chosenMethod.value = name),
  })

  /** Each method remembers its own. */
  const settingsByMethod = ref<Partial<Record<MethodName, SettingValues>>>({})
  const settings = computed({
    get: (): SettingValues => ({
      gateMs: rig.session?.gateMs ?? null,
      ...settingsByMethod.value[method.value],
    }),
    set: (values) => (settingsByMethod.value[method.value] = values),
  })
  watch(
    () => rig.session?.gateMs ?? null,
    (gateMs) => {
      for (const name of METHOD_NAMES)
        settingsByMethod.value[name] &&= { ...settingsByMethod.value[name], gateMs }
    },
  )

  /** By position id. A position counts 1 unless it is here, and 0 leaves it out. */
  const weights = reactive(new Map<string, number>())
  const targetId = ref<string | null>(null)

  const recipe = computed<Recipe | null>(() => {
    const weighted = rig.measured.map(({ position, take }) => ({
      takeId: take.id,
      weight: weights.get(position.id) ?? 1,
    }))
    if (!rig.session || weighted.length === 0) return null
    const [nominal, ...others] = weighted
    return {
      method: method.value,
      settings: settings.value,
      sources: [{ ...nominal, weight: nominal.weight || 1 }, ...others.filter(({ weight }) => weight > 0)],
      targetId: rig.rig.curves.find(({ id }) => id === targetId.value)?.id ?? null,
      referenceTakeId: referenceTake(rig.rig, rig.session, rig.systemId)?.id ?? null,
    }
  })

  // Away from the views that use it the draft stands still, so that it takes no time from a measurement.
  const request = computed<CallInput<'designs.preview'> | null>((previous) => {
    if (navigation.view !== 'filters' && navigation.view !== 'play') {
      return previous && rig.takeIds.includes(previous.takeIds[0]) ? previous : null
    }
    return (
      recipe.value && {
        recipe: recipe.value,
        takeIds: rig.takeIds,
        shownIndex: rig.shownIndex,
      }
    )
  })
  const preview = useRemote('designs.preview', () => request.value)

  /** Takes up a stored design's or a suggestion's settings, to go on from there. */
  function load(from: Pick<DesignRecord, 'method' | 'settings'> & Partial<DesignRecord>): void {
    method.value = METHOD_NAMES.find((name) => name === from.method) ?? method.value
    settings.value = { gateMs: null, ...from.settings }
    targetId.value = rig.rig.curves.find(({ name }) => name === from.target?.name)?.id ?? null
    weights.clear()
    const { sources } = from
    if (!sources || sources.length === 1) return
    for (const { position } of rig.measured) {
      weights.set(position.id, sources.find(({ positionId }) => positionId === position.id)?.weight ?? 0)
    }
  }

  /** Null until there is a measurement, and while the settings are refused. */
  const design = computed(() => preview.value?.design ?? null)

  /** The last search, kept so that the user can try one suggestion after another. */
  const suggested = shallowRef<{ takeIds: readonly string[]; suggestions: readonly Suggestion[] } | null>(
    null,
  )

  return { suggested, method, settings, weights, targetId, recipe, preview, design, load }
})
