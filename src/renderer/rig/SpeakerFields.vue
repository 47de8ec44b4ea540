<script setup lang="ts">
import { Trash2 } from '@lucide/vue'
import { degrees, type Point } from '#shared/geometry'
import type { Loudspeaker } from '#shared/rig/loudspeakers'
import { AXES, type Axis, type Box, FARTHEST_SPEAKER_M } from '#shared/simulation/scenes'
import { DRIVERS } from '#shared/simulation/drivers'
import { norm } from '#shared/simulation/vectors'
import { edit, trash } from '../lab/edit'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'
import { formatNumber } from '../ui/format'

const { box } = defineProps<{ loudspeakers: readonly Loudspeaker[]; box: Box | null }>()
const emit = defineEmits<{ move: [id: string, point: Point] }>()
const rig = useRig()

const ROWS = { xM: 'Forward', yM: 'To the left', zM: 'Up' }

const centimetres = (metres: number): number => Math.round(1000 * metres) / 10
const limitsOf = (axis: Axis): { min: number; max: number } => ({
  min: centimetres(box?.min[axis] ?? -FARTHEST_SPEAKER_M),
  max: centimetres(box?.max[axis] ?? FARTHEST_SPEAKER_M),
})

/** A loudspeaker that no other system has leaves the rig too. */
function remove(id: string): void {
  const { systemId, system } = rig
  const isShared = rig.setup.systems.some((each) => each.id !== systemId && each.loudspeakerIds.includes(id))
  const loudspeakerIds = system.loudspeakerIds.filter((each) => each !== id)
  void (isShared
    ? edit('systems.update', { id: systemId, loudspeakerIds })
    : trash('trash.loudspeaker', { id }))
}
</script>

<template>
  <div class="fields" :style="{ '--columns': loudspeakers.length }">
    <span />
    <span v-for="{ id, name } in loudspeakers" :key="id" class="row">
      <span class="grow small muted ellipsis" :title="name">{{ name }}</span>
      <AppButton
        v-if="rig.loudspeakers.length > 2"
        :icon="Trash2"
        :label="`Remove ${name}`"
        :data-help="`Takes “${name}” out of “${rig.system.name}”. Its takes stay.`"
        @click="remove(id)"
      />
    </span>
    <template v-for="axis in AXES" :key="axis">
      <span class="name">{{ ROWS[axis] }}</span>
      <NumberField
        v-for="{ id, name, place } in loudspeakers"
        :key="id"
        layout="bare"
        :label="`${name}: ${ROWS[axis].toLowerCase()}`"
        help="From the centre of the head in its nominal position to the centre of the driver."
        unit="cm"
        v-bind="limitsOf(axis)"
        :model-value="centimetres(place[axis])"
        @update:model-value="emit('move', id, { ...place, [axis]: $event / 100 })"
      />
    </template>
    <span class="name">Simulated as</span>
    <SelectField
      v-for="{ id, name, driver } in loudspeakers"
      :key="id"
      layout="bare"
      :label="`${name}: simulated as`"
      help="The range that the simulator gives this loudspeaker. A real one’s range is found from its response."
      :options="optionsOf(DRIVERS)"
      :model-value="driver ?? 'full-range'"
      @update:model-value="edit('loudspeakers.update', { changes: [{ id, driver: $event }] })"
    />
    <span class="small muted">Seen at</span>
    <span v-for="{ id, place } in loudspeakers" :key="id" class="small muted">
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
}

.name {
  line-height: var(--control-height);
  white-space: nowrap;
}
</style>
