<script setup lang="ts">
import { ArrowDown, ArrowUp, Plus, Trash2 } from '@lucide/vue'
import { computed } from 'vue'
import { NOMINAL_POSE } from '#shared/geometry'
import type { Position } from '#shared/rig/records'
import { edit, trash } from '../lab/edit'
import { useRig } from '../stores/rig'
import { POSE_AXES } from './pose-axes'
import TakeList from './TakeList.vue'

/** The session's positions as a table, and the takes of the selected one. */
const selectedId = defineModel<string>({ required: true })
const rig = useRig()
const positions = computed(() => rig.session?.positions ?? [])
const selected = computed(() => positions.value.find(({ id }) => id === selectedId.value))

function change({ id }: Position, patch: Partial<Position>): void {
  void edit('positions.update', { sessionId: rig.sessionId, id, ...patch })
}

function move({ id }: Position, toIndex: number): void {
  void edit('positions.move', { sessionId: rig.sessionId, id, toIndex })
}
</script>

<template>
  <div class="card scroll positions">
    <table aria-label="Head positions">
      <thead>
        <tr>
          <th>Position; the first is the nominal one</th>
          <th v-for="{ label } in POSE_AXES" :key="label" class="number coordinate">{{ label }}</th>
          <th class="number tools">
            <AppButton
              variant="quiet"
              :icon="Plus"
              @click="
                edit('positions.add', {
                  sessionId: rig.sessionId,
                  positions: [{ ...NOMINAL_POSE, name: 'New position' }],
                })
              "
              >Add</AppButton
            >
          </th>
        </tr>
      </thead>
      <tbody>
        <tr
          v-for="(position, index) in positions"
          :key="position.id"
          :class="{ selected: position === selected }"
          @focusin="selectedId = position.id"
          @click="selectedId = position.id"
        >
          <td>
            <TextField
              :model-value="position.name"
              label="Position name"
              layout="bare"
              help="What this place of the head is called."
              @update:model-value="change(position, { name: $event })"
            />
          </td>
          <td v-for="{ value: key, label, scale, field } in POSE_AXES" :key>
            <NumberField
              :model-value="scale * position[key]"
              :label="`${position.name}: ${label}`"
              layout="bare"
              v-bind="field"
              @update:model-value="change(position, { [key]: $event / scale })"
            />
          </td>
          <td class="number">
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
          </td>
        </tr>
      </tbody>
    </table>
  </div>
  <TakeList v-if="selected" :position="selected" class="card scroll takes" />
</template>

<style scoped>
.positions {
  flex: 0 1 auto;
}

.takes {
  flex: 1 0 190px;
}

td,
th {
  padding: 3px 5px;
  vertical-align: middle;
}

:is(td, th):first-child {
  padding-left: 12px;
}

.coordinate,
.tools {
  width: 100px;
}
</style>
