<script setup lang="ts">
import { ArrowDown, ArrowUp, FolderPlus, Plus, Trash2 } from '@lucide/vue'
import { computed } from 'vue'
import { NOMINAL_POSE } from '#shared/geometry'
import { POSITION_PRESETS, type PositionPreset } from '#shared/rig/position-presets'
import type { Position } from '#shared/rig/records'
import { edit, trash } from '../lab/edit'
import { selection, useRig } from '../stores/rig'
import AppButton from '../ui/AppButton.vue'
import EmptyState from '../ui/EmptyState.vue'
import { optionsOf } from '../ui/field'
import NumberField from '../ui/NumberField.vue'
import PanelSection from '../ui/PanelSection.vue'
import SelectField from '../ui/SelectField.vue'
import TextField from '../ui/TextField.vue'
import TopView from '../ui/TopView.vue'
import ViewLayout from '../ui/ViewLayout.vue'
import AirTemperature from './AirTemperature.vue'
import PersonField from './PersonField.vue'
import { POSE_AXES } from './pose-axes'
import TakeList from './TakeList.vue'

const rig = useRig()
const positions = computed(() => rig.session?.positions ?? [])
const selectedId = selection(() => positions.value, 0)
const selected = computed(() => positions.value.find(({ id }) => id === selectedId.value))

function change({ id }: Position, patch: Partial<Position>): void {
  void edit('positions.update', { sessionId: rig.sessionId, id, ...patch })
}

function move({ id }: Position, toIndex: number): void {
  void edit('positions.move', { sessionId: rig.sessionId, id, toIndex })
}

function usePreset(name: PositionPreset | null): void {
  if (name)
    void edit('positions.replace', { sessionId: rig.sessionId, positions: POSITION_PRESETS[name].positions })
}
</script>

<template>
  <EmptyState v-if="!rig.session" title="This rig has no session" :icon="FolderPlus">
    A session holds one day's head positions and their takes.
    <template #actions>
      <AppButton
        variant="primary"
        @click="edit('sessions.create', { positions: POSITION_PRESETS.centre.positions })"
        >Start a session</AppButton
      >
    </template>
  </EmptyState>
  <ViewLayout v-else :side-width-px="250">
    <template #side>
      <PanelSection title="Session">
        <TextField
          :model-value="rig.session.name"
          label="Session name"
          layout="stacked"
          help="What this set of measurements is called."
          @update:model-value="edit('sessions.update', { id: rig.sessionId, name: $event })"
        />
        <PersonField />
        <AirTemperature />
        <SelectField
          :model-value="null"
          label="Preset positions"
          layout="stacked"
          :options="optionsOf(POSITION_PRESETS)"
          help="Replaces the list with a ready one. Positions that have takes stay."
          @update:model-value="usePreset"
        />
        <TopView
          v-if="selected"
          class="drawing"
          :pose="selected"
          :other-poses="positions.filter((other) => other !== selected)"
        />
        <p class="muted small">The first position is the nominal one: every design starts from it.</p>
      </PanelSection>
    </template>
    <template #foot>
      <AppButton :icon="Trash2" @click="trash('trash.record', { collection: 'sessions', id: rig.sessionId })"
        >Delete this session</AppButton
      >
    </template>

    <div class="card scroll positions">
      <table aria-label="Head positions">
        <thead>
          <tr>
            <th>Position</th>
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
  </ViewLayout>
</template>

<style scoped>
.drawing {
  height: 210px;
}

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
