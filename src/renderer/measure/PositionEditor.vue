<script setup lang="ts">
import { ArrowDown, ArrowUp, Plus, Trash2 } from '@lucide/vue'
import { computed } from 'vue'
import { NOMINAL_POSE } from '#shared/geometry'
import type { Position } from '#shared/rig/records'
import { edit, trash } from '../lab/edit'
import { useRig } from '../stores/rig'
import PoseTable from './PoseTable.vue'
import TakeList from './TakeList.vue'

/** The session's positions as a table, and the takes of the selected one. */
const selectedId = defineModel<string>({ required: true })
const rig = useRig()
const positions = computed(() => rig.session?.positions ?? [])
const selected = computed(() => positions.value.find(({ id }) => id === selectedId.value))

function add(): void {
  const position = { ...NOMINAL_POSE, name: 'New position' }
  void edit('positions.add', { sessionId: rig.sessionId, positions: [position] })
}

function move({ id }: Position, toIndex: number): void {
  void edit('positions.move', { sessionId: rig.sessionId, id, toIndex })
}
</script>

<template>
  <div class="card scroll">
    <PoseTable
      v-model="selectedId"
      :positions
      name-help="What this place of the head is called."
      name-heading="Position; the first is the nominal one"
      @change="(id, patch) => edit('positions.update', { sessionId: rig.sessionId, id, ...patch })"
    >
      <template #heading><AppButton variant="quiet" :icon="Plus" @click="add">Add</AppButton></template>
      <template #default="{ position, index }">
        <AppButton
          :icon="ArrowUp"
          :label="`Move ${position.name} up`"
          :disabled="index === 0"
          @click="move(position, index - 1)"
        />
        <AppButton
          :icon="ArrowDown"
          :label="`Move ${position.name} down`"
          :disabled="index === positions.length - 1"
          @click="move(position, index + 1)"
        />
        <AppButton
          :icon="Trash2"
          :label="`Delete ${position.name}`"
          @click="trash('trash.position', { sessionId: rig.sessionId, id: position.id })"
        />
      </template>
    </PoseTable>
  </div>
  <TakeList v-if="selected" :position="selected" class="card scroll takes" />
</template>

<style scoped>
.takes {
  flex: 1 0 190px;
}
</style>
