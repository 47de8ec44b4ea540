<script setup lang="ts">
import { computed, ref } from 'vue'
import { idsOf } from '#shared/rig/loudspeakers'
import type { System } from '#shared/rig/setup'
import { describeClash, nameForAll, newClash } from '#shared/rig/systems'
import { MOST_LOUDSPEAKERS } from '#shared/signal/paths'
import { edit } from '../../lab/edit'
import { useRig } from '../../stores/rig'
import { optionsByName } from '../../ui/field'

/** Chooses the loudspeakers of `system`, or with null those of a new one. */
const { system } = defineProps<{ system: System | null }>()
const emit = defineEmits<{ close: []; add: [wanted: Partial<Pick<System, 'name' | 'loudspeakerIds'>>] }>()
const rig = useRig()

const loudspeakerIds = ref([...(system?.loudspeakerIds ?? idsOf(rig.setup.loudspeakers))])
const name = computed(() => {
  const count = loudspeakerIds.value.length
  return system?.name ?? (count === rig.setup.loudspeakers.length ? nameForAll(count) : 'New system')
})
const chosen = computed(() => ({ name: name.value, loudspeakerIds: loudspeakerIds.value }))
const mainOptions = computed(() =>
  optionsByName(rig.setup.loudspeakers.filter(({ id }) => loudspeakerIds.value.includes(id))),
)

/** Another system of the same loudspeakers in the same order would only double it. */
const twin = computed(() =>
  rig.setup.systems.find(
    (other) => other.id !== system?.id && other.loudspeakerIds.join() === loudspeakerIds.value.join(),
  ),
)

const problem = computed(() => {
  const count = loudspeakerIds.value.length
  if (count < 2 || count > MOST_LOUDSPEAKERS) return `Choose from 2 to ${MOST_LOUDSPEAKERS} loudspeakers.`
  const draft = { ...chosen.value, id: system?.id ?? '', levelDb: null }
  const clash = newClash(rig.setup, { ...rig.setup, systems: [draft] })
  return clash && describeClash(clash)
})

function makeMain(id: string, side: number): void {
  const ids = loudspeakerIds.value
  loudspeakerIds.value = ids.with(ids.indexOf(id), ids[side]).with(side, id)
}

function save(): void {
  if (!system) return emit('add', chosen.value)
  emit('close')
  void edit('systems.update', { id: system.id, ...chosen.value })
}
</script>

<template>
  <ModalDialog
    :title="system ? `The loudspeakers of “${system.name}”` : 'Add a system'"
    @close="emit('close')"
  >
    <p class="muted">
      A system is a choice of loudspeakers that play together. A take serves every system whose loudspeakers
      it swept.
    </p>
    <div class="two-columns">
      <SwitchField
        v-for="each in rig.setup.loudspeakers"
        :key="each.id"
        v-model="loudspeakerIds"
        :value="each.id"
        :label="`${each.name} (output ${each.output})`"
        help="Whether this loudspeaker is part of the system."
      />
    </div>
    <template v-if="loudspeakerIds.length >= 2">
      <SelectField
        v-for="(side, index) in ['left', 'right']"
        :key="side"
        :model-value="loudspeakerIds[index]"
        :label="`Main ${side}`"
        help="Of like loudspeakers, these two are proposed for plain stereo. The Design step shows and changes every role."
        :options="mainOptions"
        @update:model-value="makeMain($event, index)"
      />
    </template>
    <MessageBox v-if="problem" severity="error">{{ problem }}</MessageBox>
    <MessageBox v-else-if="twin">“{{ twin.name }}” has these loudspeakers already.</MessageBox>
    <div class="row">
      <AppButton variant="primary" :disabled="Boolean(problem || (twin && !system))" @click="save">{{
        system ? 'Save' : `Add “${name}”`
      }}</AppButton>
      <AppButton v-if="!system" @click="emit('add', {})">Add a new pair instead</AppButton>
    </div>
  </ModalDialog>
</template>
