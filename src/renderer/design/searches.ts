import { defineStore } from 'pinia'
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import type { CallInput, CallName, CallOutput } from '#shared/api'
import { METHODS } from '#shared/design/methods'
import { suggestSettings } from '#shared/suggestions/suggest'
import { idsOf } from '#shared/rig/loudspeakers'
import { ingredientsSchema } from '#shared/rig/recipe'
import { type Action, useAction } from '../lab/use-action'
import { useDraft } from '../stores/draft'

interface Search<Name extends CallName> {
  readonly action: Action<Name>
  readonly run: () => Promise<void>
  readonly answer: CallOutput<Name> | null
}

/** A long search that the user starts. Its answer shows only while all that it rests on stays the same. */
function useSearch<Name extends CallName>(name: Name, input: () => CallInput<Name> | null): Search<Name> {
  const draft = useDraft()
  const action = useAction(name)
  const question = computed(() => JSON.stringify([input(), draft.readFromRig]))
  const last = shallowRef<{ question: string; answer: CallOutput<Name> } | null>(null)
  watch(question, action.reset)

  async function run(): Promise<void> {
    const [given, asked] = [input(), question.value]
    const answer = given && (await action.run(given))
    if (answer) last.value = { question: asked, answer }
  }
  const answer = computed(() => (last.value?.question === question.value ? last.value.answer : null))
  return reactive({ action, run, answer }) as Search<Name>
}

/** The searches outlive their views, so that the user can try one answer after another. */
export const useSearches = defineStore('design searches', () => {
  const draft = useDraft()

  const settings = ref(suggestSettings.parse({ listener: draft.listener }))
  watch(
    () => draft.listener,
    (listener) => (settings.value.listener = listener),
  )
  const methods = useSearch(
    'designs.suggest',
    () =>
      draft.recipe && {
        ingredients: ingredientsSchema.parse(draft.recipe),
        settings: { ...settings.value, ...draft.target },
      },
  )

  /** The comparison is of all the measured loudspeakers, by the draft's method if that takes more than a pair. */
  const subsetRecipe = computed(() =>
    draft.recipeWith(
      idsOf(draft.available),
      METHODS[draft.method].pairOnly ? { method: undefined, settings: {} } : {},
    ),
  )
  const subsets = useSearch('designs.subsets', () => subsetRecipe.value && { recipe: subsetRecipe.value })

  return { settings, methods, subsetRecipe, subsets }
})
