import { defineStore } from 'pinia'
import { computed, ref, type WritableComputedRef } from 'vue'
import type { Rig } from '#shared/rig'
import { isLoop } from '#shared/rig/design-kinds'
import { measuredPositions } from '#shared/rig/queries'
import { isSimulated, loudspeakersOf, type Setup } from '#shared/rig/setup'
import { labState } from '../lab/client'
import { edit, type PendingEdit, pendingEdits } from '../lab/edit'
import { optionsByName } from '../ui/field'

/** The id that was chosen while it is among `items`, and else that of the item at `fallback`. */
export function selection(
  items: () => readonly { readonly id: string }[],
  fallback: 0 | -1,
  chosen = ref(''),
): WritableComputedRef<string> {
  return computed({
    get: () => (items().find(({ id }) => id === chosen.value) ?? items().at(fallback))?.id ?? '',
    set: (id) => (chosen.value = id),
  })
}

function withEdit(setup: Setup, { name, input }: PendingEdit): Setup {
  if (name === 'setup.update') return { ...setup, ...input } as Setup
  if (name === 'loudspeakers.update') {
    const changeOf = (id: string): object | undefined => input.changes.find((change) => change.id === id)
    return { ...setup, loudspeakers: setup.loudspeakers.map((each) => ({ ...each, ...changeOf(each.id) })) }
  }
  if (name !== 'systems.update') return setup
  return {
    ...setup,
    systems: setup.systems.map((system) => (system.id === input.id ? { ...system, ...input } : system)),
  }
}

/** The open rig, and what is selected in it. Every step works on this session, system, position and design. */
export const useRig = defineStore('rig', () => {
  // While a rig closes, its views are still there for a moment, and go on seeing it.
  const rig = computed<Rig>((previous) => {
    const current = labState.value?.rig ?? previous
    if (!current) throw new Error('The rig store is only for views of an open rig')
    return current
  })
  const setup = computed(() => [...pendingEdits].reduce(withEdit, rig.value.setup))

  const sessionId = selection(() => rig.value.sessions, -1)
  const session = computed(() => rig.value.sessions.find(({ id }) => id === sessionId.value) ?? null)

  const systemId = selection(() => setup.value.systems, 0)
  const system = computed(
    () => setup.value.systems.find(({ id }) => id === systemId.value) ?? setup.value.systems[0],
  )

  const loudspeakers = computed(() => loudspeakersOf(setup.value, system.value))

  /** The positions that have an accepted plant; the first is the nominal one. */
  const measured = computed(() =>
    session.value ? measuredPositions(rig.value, session.value, systemId.value) : [],
  )

  /** The measured position that the plots show. */
  const positionId = selection(() => measured.value.map(({ position }) => position), 0)
  const shown = computed(() => measured.value.find(({ position }) => position.id === positionId.value))

  const designs = computed(() => rig.value.designs.filter((design) => design.systemId === systemId.value))
  // A feedback loop can be neither played nor proved, so it is selected only by choice or for want of anything else.
  const designId = selection(
    () => designs.value.toSorted((a, b) => Number(isLoop(b)) - Number(isLoop(a))),
    -1,
  )
  const design = computed(() => designs.value.find(({ id }) => id === designId.value) ?? null)

  /** A design of other loudspeakers belongs to their system, which is selected with it. */
  function selectDesign(id: string): void {
    systemId.value = rig.value.designs.find((each) => each.id === id)?.systemId ?? systemId.value
    designId.value = id
  }

  /** Adds a loudspeaker, and selects the system that has it. */
  async function addLoudspeaker(): Promise<void> {
    systemId.value = (await edit('loudspeakers.add', { systemId: systemId.value })) ?? systemId.value
  }

  /** The heads that can place a source, as options. */
  const heads = computed(() => [{ value: null, label: 'KEMAR' }, ...optionsByName(rig.value.hrirSets)])

  /** Whether the device is the simulated one. */
  const simulated = computed(() => isSimulated(setup.value))
  /** Whether any of the selected measurements came from the simulator, whatever the device is now. */
  const simulatedData = computed(() => measured.value.some(({ take }) => take.origin === 'simulated'))

  return {
    rig,
    setup,
    sessionId,
    session,
    systemId,
    system,
    loudspeakers,
    measured,
    positionId,
    shown,
    designs,
    designId,
    design,
    selectDesign,
    addLoudspeaker,
    heads,
    simulated,
    simulatedData,
  }
})

/** A choice among the rig's heads. It is null for KEMAR, which also stands in for a set that was deleted. */
export function useHeadId(): WritableComputedRef<string | null> {
  const rig = useRig()
  const id = selection(() => [{ id: '' }, ...rig.rig.hrirSets], 0)
  return computed({ get: () => id.value || null, set: (chosen) => (id.value = chosen ?? '') })
}
