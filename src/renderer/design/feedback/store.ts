import { defineStore } from 'pinia'
import { computed, ref, watch } from 'vue'
import type { Weights } from '#shared/control/weights'
import { isLoop } from '#shared/rig/design-kinds'
import { recipeFor } from '#shared/rig/recipe'
import type { SettingValues } from '#shared/settings'
import { useAction } from '../../lab/use-action'
import { useRemote } from '../../lab/use-remote'
import { useDraft } from '../../stores/draft'
import { useNotices } from '../../ui/notices'
import { useRig } from '../../stores/rig'

/** The feedback design on show and the one being made. It outlives its view, because a design takes a minute. */
export const useFeedback = defineStore('feedback', () => {
  const rig = useRig()
  const draft = useDraft()
  const notices = useNotices()

  /** The selected design if that is a loop, and else the newest loop. */
  const design = computed(() => [rig.design, ...rig.designs.toReversed()].find(isLoop) ?? null)
  const report = useRemote('feedback.report', () => design.value && { designId: design.value.id })
  const positionNames = computed(
    () => design.value?.sources.map(({ name }) => name ?? 'A deleted position') ?? [],
  )

  const settings = ref<SettingValues>({})
  /** Null leaves the weights to the search. */
  const editedWeights = ref<Weights | null>(null)
  watch(
    () => design.value?.id,
    () => {
      settings.value = design.value?.settings ?? settings.value
      editedWeights.value = null
    },
    { immediate: true },
  )

  const synthesis = useAction('feedback.design')
  async function run(weights?: Weights): Promise<void> {
    const ingredients = rig.session && recipeFor(rig.rig, rig.session, draft.loudspeakerIds)
    const made = ingredients && (await synthesis.run({ ingredients, settings: settings.value, weights }))
    if (!made) return
    rig.selectDesign(made.id)
    notices.show(
      made.shortcomings.length === 0
        ? { severity: 'good', text: 'The feedback design is ready and kept.' }
        : { severity: 'warning', text: 'The feedback design is kept, but it is not fit for use.' },
    )
  }

  return { design, report, positionNames, settings, editedWeights, synthesis, run }
})
