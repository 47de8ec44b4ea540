import { defineStore } from 'pinia'
import { computed, ref, watch } from 'vue'
import type { Mix } from '#shared/api/playback'
import { kindOf } from '#shared/rig/design-kinds'
import { sourcesOf } from '#shared/rig/recipe'
import type { DesignRecord } from '#shared/rig/records'
import { lengthOf } from '#shared/signal/paths'
import { useDraft } from '../../stores/draft'
import { useRig } from '../../stores/rig'
import { useVerification } from '../../stores/verification'
import { usePlayer } from './player'

// No record's id has a colon.
const BYPASS = ':bypass'
const DRAFT = ':draft'

/** Bypass, the stored designs and the draft, and which of them is heard. */
export const useFilterChoice = defineStore('filter choice', () => {
  const rig = useRig()
  const { player } = usePlayer()
  const verification = useVerification()
  const drafting = useDraft()
  const { preview } = drafting

  // While a setting is being typed the draft may be refused for a moment. The last good one plays on.
  const draft = computed<typeof preview.value>((previous) => {
    const latest = preview.value ?? previous
    const isOfThisTake = latest?.recipe.sources[0].takeId === drafting.recipe?.sources[0].takeId
    const isOfThisSystem = latest?.recipe.loudspeakerIds?.every((id) =>
      rig.system.loudspeakerIds.includes(id),
    )
    return latest && isOfThisTake && isOfThisSystem !== false ? latest : null
  })

  function noteOn(design: DesignRecord): string {
    const note = kindOf(design).playedAs ?? `${design.method}, ${design.taps} taps`
    const madeIn = rig.rig.sessions.find(({ id }) => id === design.sessionId && id !== rig.sessionId)
    if (design.person) return `${note}, for ${design.person}`
    return madeIn ? `${note}, from ${madeIn.name}` : note
  }

  const chosen = ref('')

  /** A `warning` is what is known against the choice, or empty. */
  const choices = computed(() => [
    { id: BYPASS, name: 'Bypass', note: 'no filters', simulated: false, warning: '' },
    ...rig.designs.map((design) => ({
      id: design.id,
      name: design.name,
      note: noteOn(design),
      simulated: design.simulated,
      warning: verification.concernsAbout(design),
    })),
    // A draft that has been kept is in the list already.
    ...(draft.value && (!drafting.keptAs || chosen.value === DRAFT) ? [draft.value] : []).map(
      ({ recipe, design }) => ({
        id: DRAFT,
        name: 'Draft in Design',
        note: `${recipe.method}, ${lengthOf(design.filters)} taps`,
        simulated: rig.simulatedData,
        warning: preview.error ? `These are the last settings that were accepted. ${preview.error}` : '',
      }),
    ),
  ])

  const id = computed({
    get: () =>
      choices.value.some((each) => each.id === chosen.value) ? chosen.value : rig.designId || BYPASS,
    set(value) {
      chosen.value = value
      if (value !== BYPASS && value !== DRAFT) rig.designId = value
    },
  })

  watch(
    () => rig.designId,
    (designId) => (chosen.value = designId),
  )

  // Whoever changes a setting while the sound is on wants to hear that change.
  watch(
    () => draft.value && JSON.stringify(draft.value.recipe),
    (recipe, before) => {
      if (recipe && before && player.busy) chosen.value = DRAFT
    },
  )

  const filters = computed<Mix['filters']>(() => {
    if (id.value === BYPASS) return { kind: 'bypass' }
    if (id.value !== DRAFT || !draft.value) return { kind: 'design', id: id.value }
    const { sources, loudspeakerIds } = draft.value.recipe
    return { kind: 'draft', filters: draft.value.design.filters, takeId: sources[0].takeId, loudspeakerIds }
  })

  /** What the chosen filters were designed from; null in bypass. */
  const basis = computed(() => {
    if (id.value !== DRAFT || !draft.value)
      return rig.designs.find((design) => design.id === id.value) ?? null
    return { sources: sourcesOf(rig.rig, draft.value.recipe), band: draft.value.design.band }
  })

  return { id, choices, filters, basis, draft }
})
