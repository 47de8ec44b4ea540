<script setup lang="ts">
import { degrees, type Point } from '#shared/geometry'
import {
  AXES,
  type Axis,
  type Box,
  FARTHEST_SPEAKER_M,
  type PlacedLoudspeaker,
} from '#shared/simulation/scenes'
import { type DriverName, DRIVERS } from '#shared/simulation/drivers'
import { norm } from '#shared/simulation/vectors'
import { optionsOf } from '../ui/field'
import { formatNumber } from '../ui/format'

const { box } = defineProps<{ loudspeakers: readonly PlacedLoudspeaker[]; box: Box | null }>()
const emit = defineEmits<{
  move: [column: number, point: Point]
  driver: [column: number, name: DriverName]
}>()

const ROWS = { xM: 'Forward', yM: 'To the left', zM: 'Up' }

const centimetres = (metres: number): number => Math.round(1000 * metres) / 10
const limitsOf = (axis: Axis): { min: number; max: number } => ({
  min: centimetres(box?.min[axis] ?? -FARTHEST_SPEAKER_M),
  max: centimetres(box?.max[axis] ?? FARTHEST_SPEAKER_M),
})
</script>

<template>
  <div class="fields" :style="{ '--columns': loudspeakers.length }">
    <span />
    <span
      v-for="({ name }, column) in loudspeakers"
      :key="column"
      class="small muted ellipsis"
      :title="name"
      >{{ name }}</span
    >
    <template v-for="axis in AXES" :key="axis">
      <span class="name">{{ ROWS[axis] }}</span>
      <NumberField
        v-for="({ name, place }, column) in loudspeakers"
        :key="column"
        layout="bare"
        :label="`${name}: ${ROWS[axis].toLowerCase()}`"
        help="From the centre of the head in its nominal position to the centre of the driver."
        unit="cm"
        v-bind="limitsOf(axis)"
        :model-value="centimetres(place[axis])"
        @update:model-value="emit('move', column, { ...place, [axis]: $event / 100 })"
      />
    </template>
    <span class="name">Simulated as</span>
    <SelectField
      v-for="({ name, driver }, column) in loudspeakers"
      :key="column"
      layout="bare"
      :label="`${name}: simulated as`"
      help="The range that the simulator gives this loudspeaker. A real one’s range is found from its response."
      :options="optionsOf(DRIVERS)"
      :model-value="driver ?? 'full-range'"
      @update:model-value="emit('driver', column, $event)"
    />
    <span class="small muted">Seen at</span>
    <span v-for="({ place }, column) in loudspeakers" :key="column" class="small muted">
      {{ formatNumber(degrees(Math.atan2(place.yM, place.xM)), 0) }}°, {{ formatNumber(norm(place), 2, 'm') }}
    </span>
  </div>
</template>

<style scoped>
.fields {
  display: grid;
  grid-template-columns: auto repeat(var(--columns), minmax(0, 1fr));
  gap: 5px 6px;
  align-items: start;
  white-space: nowrap;
}

.fields > :deep(.field) {
  white-space: normal;
}

.name {
  line-height: var(--control-height);
}
</style>
