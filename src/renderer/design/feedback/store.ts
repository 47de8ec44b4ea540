import { defineStore } from 'pinia'
import { computed, ref, watch } from 'vue'
import type { Weights } from '#shared/control/weights'
import { FEEDBACK_METHOD } from '#shared/rig/records'
import type { SettingValues } from '#shared/settings'
import { useAction } from '../../lab/use-action'
import { useRemote } from '../../lab/use-remote'
import { useNotices } from '../../ui/notices'
import { useRig } from '../../stores/rig'

/** The feedback design on show and the one being made. It outlives its view, because a design takes a minute. */
export const useFeedback = defineStore('feedback', () => {
  const rig = useRig()
  const notices = useNotices()

  /** The selected design if that is a loop, and else the newest loop. */
  const design = computed(
    () => [rig.design, ...rig.designs.toReversed()].find((each) => each?.method === FEEDBACK_METHOD) ?? null,
  )
  const report = useRemote('feedback.report', () => design.value && { designId: design.value.id })
  const positions = computed(() =>
    (design.value?.sources ?? []).map(({ positionId }) =>
      rig.session?.positions.find(({ id }) => id === positionId),
    ),
  )
  const positionNames = computed(() =>
    positions.value.map((position) => position?.name ?? 'A deleted position'),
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
    const takeIds = rig.measured.map(({ take }) => take.id)
    const id = await synthesis.run({ takeIds, settings: settings.value, weights })
    if (!id) return
    rig.designId = id
    notices.show({ severity: 'good', text: 'The feedback design is ready and kept.' })
  }

  return { design, report, positions, positionNames, settings, editedWeights, synthesis, run }
})
