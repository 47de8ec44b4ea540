import { defineStore } from 'pinia'
import { computed, toRefs, watch, type WritableComputedRef } from 'vue'
import { z } from 'zod'
import type { CallInput } from '#shared/api'
import { METHOD_NAMES, startingMethod } from '#shared/design/methods'
import { seatOf } from '#shared/design/seat/settings'
import { toneSettings } from '#shared/design/shared-settings'
import { BANK_METHOD, isFilterMethod, kindOf, STORED_METHODS } from '#shared/rig/design-kinds'
import { idsOf } from '#shared/rig/loudspeakers'
import { covers, measuredPositions, placesIn } from '#shared/rig/queries'
import { isMadeFrom, mainPairFirst, type Recipe, type RecipeChoices, recipeFor } from '#shared/rig/recipe'
import type { DesignRecord } from '#shared/rig/records'
import { includesAll } from '#shared/rig/systems'
import { type SettingValues, settingValuesSchema } from '#shared/settings'
import { useAction } from '../lab/use-action'
import { useRemote } from '../lab/use-remote'
import { useNotices } from '../ui/notices'
import { useRemembered } from '../ui/use-remembered'
import { useNavigation } from './navigation'
import { useRig } from './rig'

const choicesSchema = z.object({
  method: z.enum(METHOD_NAMES).nullable().default(null),
  settingsByMethod: z.record(z.string(), settingValuesSchema).default({}),
  /** By position id. A position counts 1 unless it is here, and 0 leaves it out. */
  weights: z.record(z.string(), z.number()).default({}),
  targetId: z.string().nullable().default(null),
  /** The settings of the tone and the target, which all methods share. */
  toneValues: z.object(toneSettings).partial().default({}),
  name: z.string().default(''),
  /** The loudspeakers that the user chose in place of those of the system `systemId`. */
  chosen: z
    .object({ systemId: z.string(), ids: z.array(z.string()).readonly() })
    .nullable()
    .default(null),
})

function withoutTone(values: SettingValues): SettingValues {
  return Object.fromEntries(Object.entries(values).filter(([key]) => !(key in toneSettings)))
}

/**
 * The design that is being worked on, as fixed filters, as a bank or as a loop. It outlives its views, so that it can be
 * heard while it changes, and so that slow ones are made while the user looks elsewhere.
 */
export const useDraft = defineStore('draft', () => {
  const rig = useRig()
  const navigation = useNavigation()
  const choices = useRemembered(`draft in ${rig.rig.folder}`, choicesSchema, 'reload')
  const {
    method: chosenMethod,
    settingsByMethod,
    weights,
    targetId,
    toneValues,
    name,
  } = toRefs(choices.value)

  /** The loudspeakers that every measured position's take swept: the system's, and then any others. */
  const available = computed(() => [
    ...rig.loudspeakers,
    ...rig.setup.loudspeakers.filter(
      ({ id }) =>
        !rig.system.loudspeakerIds.includes(id) && rig.measured.every(({ take }) => covers(take, [id])),
    ),
  ])

  /** Those that the draft drives. They are the system's until the user chooses others. */
  const loudspeakerIds = computed({
    get(): readonly string[] {
      const { chosen } = choices.value
      const holds = chosen?.systemId === rig.systemId && includesAll(idsOf(available.value), chosen.ids)
      return holds ? chosen.ids : rig.system.loudspeakerIds
    },
    set: (ids) => (choices.value.chosen = { systemId: rig.systemId, ids }),
  })
  function setUsed(id: string, isUsed: boolean): void {
    const used = available.value.filter((each) =>
      each.id === id ? isUsed : loudspeakerIds.value.includes(each.id),
    )
    loudspeakerIds.value = mainPairFirst(used, [rig.system, ...rig.setup.systems])
  }

  /** Loudspeakers that are a system have their own designs, so the window moves there. */
  function turnTo(ids: readonly string[]): void {
    rig.systemId =
      rig.setup.systems.find((each) => each.loudspeakerIds.join() === ids.join())?.id ?? rig.systemId
    loudspeakerIds.value = ids
  }

  /** The positions that have an accepted take of the draft's loudspeakers. */
  const measured = computed(() =>
    rig.session ? measuredPositions(rig.rig, rig.session, loudspeakerIds.value) : [],
  )

  const nominalTake = computed(() => measured.value.at(0)?.take)
  /** A person's own takes are designed for that person, and a dummy's for anyone, until the user says otherwise. */
  const listener = computed(() => seatOf({}, nominalTake.value?.person ?? null).listener)
  const places = computed(() => nominalTake.value && placesIn(nominalTake.value, loudspeakerIds.value))
  const method = computed({
    get: () => chosenMethod.value ?? startingMethod(places.value ?? null, measured.value.length),
    set: (chosen) => (chosenMethod.value = chosen),
  })

  const target = computed({
    get: () => z.object(toneSettings).parse({ tone: rig.setup.tone, ...toneValues.value }),
    set: (values) => (toneValues.value = values),
  })

  /** Each method remembers its own. They start with the session's gate, and follow it when it changes. */
  const settingsOf = (key: () => string): WritableComputedRef<SettingValues> =>
    computed({
      get: () => ({
        gateMs: rig.session?.gateMs ?? null,
        ...('listener' in STORED_METHODS[key()].settings.shape && { listener: listener.value }),
        ...withoutTone(settingsByMethod.value[key()] ?? {}),
        ...('tone' in STORED_METHODS[key()].settings.shape && target.value),
      }),
      // Only a listener that the user chose is remembered, so that another session's head brings its own.
      set: ({ listener: chosen = listener.value, ...others }) =>
        (settingsByMethod.value[key()] =
          chosen === listener.value ? others : { ...others, listener: chosen }),
    })
  const settings = settingsOf(() => method.value)
  const bankSettings = settingsOf(() => BANK_METHOD)
  watch(
    () => rig.session?.gateMs ?? null,
    (gateMs) => Object.values(settingsByMethod.value).forEach((values) => (values.gateMs = gateMs)),
  )

  /** The draft's recipe for other loudspeakers, or with other choices. */
  function recipeWith(ids: readonly string[], others: RecipeChoices = {}): Required<Recipe> | null {
    const own = {
      method: method.value,
      settings: settings.value,
      weights: new Map(Object.entries(weights.value)),
      targetId: rig.rig.curves.find(({ id }) => id === targetId.value)?.id ?? null,
    }
    return rig.session && recipeFor(rig.rig, rig.session, ids, { ...own, ...others })
  }
  const recipe = computed(() => recipeWith(loudspeakerIds.value))

  // Away from the views that use it the draft stands still, so that it takes no time from a measurement.
  const request = computed<CallInput<'designs.preview'> | null>((previous) => {
    const isHeard = navigation.view === 'play' && navigation.goal !== 'ears'
    if (!isHeard && navigation.view !== 'filters' && navigation.view !== 'methods') {
      return previous && previous.recipe.sources[0].takeId === recipe.value?.sources[0].takeId
        ? previous
        : null
    }
    const shownIndex = measured.value.findIndex(({ position }) => position.id === rig.positionId)
    return recipe.value && { recipe: recipe.value, shownIndex: Math.max(0, shownIndex) }
  })
  const preview = useRemote('designs.preview', () => request.value)
  /** The lab reads usable bands, roles, poses and places from the rig, so a request stays the same when they change. */
  const readFromRig = computed(() =>
    JSON.stringify([
      rig.rig.setup.loudspeakers.map(({ band, role }) => [band, role]),
      measured.value.map(({ pose }) => pose),
      nominalTake.value?.loudspeakers,
    ]),
  )
  watch(readFromRig, preview.refresh)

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
    if (isFilterMethod(from.method)) method.value = from.method
    settings.value = { gateMs: null, ...from.settings }
    const { sources, loudspeakers } = from
    // A suggestion was made for the draft's own loudspeakers, weights and target.
    if (!sources || !loudspeakers) return
    loudspeakerIds.value = idsOf(loudspeakers)
    if ('tone' in kindOf(from).settings.shape) target.value = z.object(toneSettings).parse(from.settings)
    targetId.value = rig.rig.curves.find((curve) => curve.name === from.target?.name)?.id ?? null
    weights.value = {}
    // The positions of another session are not those that the design weighed.
    if (sources.length === 1 || from.sessionId !== rig.sessionId) return
    for (const { position } of measured.value) {
      weights.value[position.id] = sources.find(({ positionId }) => positionId === position.id)?.weight ?? 0
    }
  }

  const keeping = useAction('designs.create')
  const banking = useAction('banks.create')

  /** Keeps the draft in the rig, as fixed filters or as a bank, and selects it. The answer is whether it was kept. */
  async function keep(asBank = false): Promise<boolean> {
    if (!recipe.value || banking.busy) return false
    const keptName = name.value.trim() || STORED_METHODS[asBank ? BANK_METHOD : method.value].label
    const id = await (asBank
      ? banking.run({ name: keptName, ingredients: recipe.value, settings: bankSettings.value })
      : keeping.run({ name: keptName, recipe: recipe.value }))
    if (!id) return false
    rig.selectDesign(id)
    name.value = ''
    useNotices().show({ severity: 'good', text: `Kept “${rig.design?.name}”.` })
    return true
  }

  /** Null until there is a measurement, and while the settings are refused. */
  const design = computed(() => preview.value?.design ?? null)

  return {
    available,
    loudspeakerIds,
    setUsed,
    turnTo,
    measured,
    listener,
    method,
    settings,
    bankSettings,
    name,
    weights,
    target,
    targetId,
    recipe,
    recipeWith,
    readFromRig,
    preview,
    design,
    keptAs,
    load,
    keep,
    keeping,
    banking,
  }
})
