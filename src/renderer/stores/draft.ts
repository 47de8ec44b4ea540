import { defineStore } from 'pinia'
import { computed, reactive, ref, toRef, watch } from 'vue'
import { z } from 'zod'
import type { CallInput } from '#shared/api'
import { defaultMethod, METHOD_NAMES } from '#shared/design/methods'
import { idsOf } from '#shared/rig/loudspeakers'
import { covers, measuredPositions } from '#shared/rig/queries'
import { isMadeFrom, mainPairFirst, type Recipe, type RecipeChoices, recipeFor } from '#shared/rig/recipe'
import type { DesignRecord } from '#shared/rig/records'
import { type SettingValues, settingValuesSchema } from '#shared/settings'
import { useRemote } from '../lab/use-remote'
import { useRemembered } from '../ui/use-remembered'
import { useNavigation } from './navigation'
import { useRig } from './rig'

const choicesSchema = z.object({
  method: z.enum(METHOD_NAMES).nullable().default(null),
  settingsByMethod: z.partialRecord(z.enum(METHOD_NAMES), settingValuesSchema).default({}),
})

/** The design that is being worked on. It outlives its view, so that it can be heard while it changes. */
export const useDraft = defineStore('draft', () => {
  const rig = useRig()
  const navigation = useNavigation()

  /** The loudspeakers that every measured position's take swept: the system's, and then any others. */
  const available = computed(() => [
    ...rig.loudspeakers,
    ...rig.setup.loudspeakers.filter(
      ({ id }) =>
        !rig.system.loudspeakerIds.includes(id) && rig.measured.every(({ take }) => covers(take, [id])),
    ),
  ])

  const chosenIds = ref<readonly string[] | null>(null)
  watch(
    () => rig.systemId,
    () => (chosenIds.value = null),
  )
  /** Those that the draft drives, the main pair first. They are the system's until the user chooses others. */
  const loudspeakerIds = computed({
    get: (): readonly string[] =>
      chosenIds.value?.every((id) => idsOf(available.value).includes(id))
        ? chosenIds.value
        : rig.system.loudspeakerIds,
    set: (ids) => (chosenIds.value = ids),
  })
  function setUsed(id: string, isUsed: boolean): void {
    const used = available.value.filter((each) =>
      each.id === id ? isUsed : loudspeakerIds.value.includes(each.id),
    )
    loudspeakerIds.value = mainPairFirst(used, [rig.system, ...rig.setup.systems])
  }

  /** The positions that have an accepted take of the draft's loudspeakers. */
  const measured = computed(() =>
    rig.session ? measuredPositions(rig.rig, rig.session, loudspeakerIds.value) : [],
  )

  const choices = useRemembered(`draft in ${rig.rig.folder}`, choicesSchema, 'reload')
  const chosenMethod = toRef(choices.value, 'method')
  const method = computed({
    get: () => chosenMethod.value ?? defaultMethod(measured.value.length),
    set: (name) => (chosenMethod.value = name),
  })

  /** Each method remembers its own. */
  const settingsByMethod = toRef(choices.value, 'settingsByMethod')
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

  /** The draft's recipe for other loudspeakers, or with other choices. */
  function recipeWith(ids: readonly string[], others: RecipeChoices = {}): Required<Recipe> | null {
    const own = {
      method: method.value,
      settings: settings.value,
      weights,
      targetId: rig.rig.curves.find(({ id }) => id === targetId.value)?.id ?? null,
    }
    return rig.session && recipeFor(rig.rig, rig.session, ids, { ...own, ...others })
  }
  const recipe = computed(() => recipeWith(loudspeakerIds.value))

  // Away from the views that use it the draft stands still, so that it takes no time from a measurement.
  const request = computed<CallInput<'designs.preview'> | null>((previous) => {
    if (navigation.view !== 'filters' && navigation.view !== 'play') {
      return previous && previous.recipe.sources[0].takeId === recipe.value?.sources[0].takeId
        ? previous
        : null
    }
    const shownIndex = measured.value.findIndex(({ position }) => position.id === rig.positionId)
    return recipe.value && { recipe: recipe.value, shownIndex: Math.max(0, shownIndex) }
  })
  const preview = useRemote('designs.preview', () => request.value)
  // The lab reads the usable bands from the rig, so the request stays the same when they change.
  watch(() => JSON.stringify(rig.rig.setup.loudspeakers.map(({ band }) => band)), preview.refresh)

  /** The kept design that is the same as the one on show, the selected one first. */
  const keptAs = computed(() => {
    const shown = preview.value
    const designs = [...(rig.design ? [rig.design] : []), ...rig.rig.designs]
    return (
      (shown && designs.find((record) => isMadeFrom(record, shown.recipe, shown.design, rig.rig))) ?? null
    )
  })

  /** Takes up a stored design's or a suggestion's settings, to go on from there. */
  function load(from: Pick<DesignRecord, 'method' | 'settings'> & Partial<DesignRecord>): void {
    method.value = METHOD_NAMES.find((name) => name === from.method) ?? method.value
    settings.value = { gateMs: null, ...from.settings }
    const { sources, loudspeakers } = from
    // A suggestion was made for the draft's own loudspeakers, weights and target.
    if (!sources || !loudspeakers) return
    loudspeakerIds.value = idsOf(loudspeakers)
    targetId.value = rig.rig.curves.find(({ name }) => name === from.target?.name)?.id ?? null
    weights.clear()
    // The positions of another session are not those that the design weighed.
    if (sources.length === 1 || from.sessionId !== rig.sessionId) return
    for (const { position } of measured.value) {
      weights.set(position.id, sources.find(({ positionId }) => positionId === position.id)?.weight ?? 0)
    }
  }

  /** Null until there is a measurement, and while the settings are refused. */
  const design = computed(() => preview.value?.design ?? null)

  return {
    available,
    loudspeakerIds,
    setUsed,
    measured,
    method,
    settings,
    weights,
    targetId,
    recipe,
    recipeWith,
    preview,
    design,
    keptAs,
    load,
  }
})
