<script setup lang="ts" generic="Row extends NamedPose & { readonly id: string }">
import type { NamedPose } from '#shared/rig/position-presets'
import { POSE_AXES } from './pose-axes'

/** Head positions to edit. The slots fill the last column: `heading` its head, and the default one its cells. */
const selectedId = defineModel<string>({ required: true })
defineProps<{ positions: readonly Row[]; nameHeading: string; nameHelp: string }>()
const emit = defineEmits<{ change: [id: string, patch: Partial<NamedPose>] }>()
</script>

<template>
  <table aria-label="Head positions">
    <thead>
      <tr>
        <th>{{ nameHeading }}</th>
        <th v-for="{ label } in POSE_AXES" :key="label" class="number">{{ label }}</th>
        <th class="number"><slot name="heading" /></th>
      </tr>
    </thead>
    <tbody>
      <tr
        v-for="(position, index) in positions"
        :key="position.id"
        :class="{ selected: position.id === selectedId }"
        @focusin="selectedId = position.id"
        @click="selectedId = position.id"
      >
        <td>
          <TextField
            :model-value="position.name"
            label="Position name"
            layout="bare"
            :help="nameHelp"
            @update:model-value="emit('change', position.id, { name: $event })"
          />
        </td>
        <td v-for="{ value: key, label, scale, field } in POSE_AXES" :key>
          <NumberField
            :model-value="scale * position[key]"
            :label="`${position.name}: ${label}`"
            layout="bare"
            v-bind="field"
            @update:model-value="emit('change', position.id, { [key]: $event / scale })"
          />
        </td>
        <td class="number"><slot :position :index /></td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
td,
th {
  padding: 3px 5px;
}

:is(td, th):first-child {
  padding-left: 12px;
}

th.number {
  width: 100px;
}
</style>
