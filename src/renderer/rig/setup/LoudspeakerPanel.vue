<script setup lang="ts">
import { Plus, Trash2 } from '@lucide/vue'
import { computed, shallowRef } from 'vue'
import { describeClash, newClash, type OutputClash, outputClashes } from '#shared/rig/systems'
import { edit, trash } from '../../lab/edit'
import { useRig } from '../../stores/rig'
import { useDevices } from './devices'

const rig = useRig()
const devices = useDevices()
const isPair = computed(() => rig.setup.loudspeakers.length === 2)
const clashes = computed(() => outputClashes(rig.setup).map(describeClash))

/** The routing that was last refused. Two loudspeakers cannot change places one at a time, so a swap is offered. */
const refused = shallowRef<OutputClash | undefined>()

function route(id: string, output: number): void {
  const loudspeakers = rig.setup.loudspeakers.map((each) => (each.id === id ? { ...each, output } : each))
  refused.value = newClash(rig.setup, { ...rig.setup, loudspeakers })
  if (!refused.value) void edit('loudspeakers.update', { changes: [{ id, output }] })
}

function swap({ loudspeakers: clashing }: OutputClash): void {
  const [first, second] = rig.setup.loudspeakers.filter(({ id }) => clashing.some((each) => each.id === id))
  refused.value = undefined
  if (!second) return
  void edit('loudspeakers.update', {
    changes: [
      { id: first.id, output: second.output },
      { id: second.id, output: first.output },
    ],
  })
}
</script>

<template>
  <PanelSection title="Loudspeakers">
    <template #tools>
      <AppButton
        variant="quiet"
        :icon="Plus"
        data-help="Adds a loudspeaker on the first free output. A system that has been measured stays as it is, beside a new one."
        @click="rig.addLoudspeaker"
        >Add a loudspeaker</AppButton
      >
    </template>
    <div class="two-columns">
      <div v-for="{ id, name, output } in rig.setup.loudspeakers" :key="id" class="row tight">
        <TextField
          class="grow"
          :model-value="name"
          label="Loudspeaker name"
          layout="bare"
          help="What checks, findings, plots and exports call this loudspeaker."
          @update:model-value="edit('loudspeakers.update', { changes: [{ id, name: $event }] })"
        />
        <span class="muted small" aria-hidden="true">out</span>
        <SelectField
          class="output"
          :model-value="output"
          :label="`${name} output`"
          layout="bare"
          :options="devices.channelOptions('output', output)"
          help="The output channel that this loudspeaker is wired to."
          @update:model-value="route(id, $event)"
        />
        <AppButton
          v-if="!isPair"
          :icon="Trash2"
          :label="`Delete ${name}`"
          @click="trash('trash.loudspeaker', { id })"
        />
      </div>
    </div>
    <MessageBox v-if="refused" severity="error">
      {{ describeClash(refused) }}
      <template #actions><AppButton @click="swap(refused)">Swap them</AppButton></template>
    </MessageBox>
    <MessageBox v-for="text in clashes" :key="text" severity="warning" :text />
  </PanelSection>
</template>

<style scoped>
.output {
  flex: none;
  width: 48px;
}
</style>
