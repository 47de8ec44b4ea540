<script setup lang="ts">
import { computed } from 'vue'
import { counted } from '#shared/counted'
import { degrees, type Point, pointAt } from '#shared/geometry'
import { takesWithOtherPlaces } from '#shared/rig/changes'
import { FARTHEST_SPEAKER_M } from '#shared/simulation/scenes'
import { edit } from '../lab/edit'
import { useRig } from '../stores/rig'

/** The loudspeakers' places as they are paced out from the seat. */
const rig = useRig()
const FARTHEST_CM = 100 * FARTHEST_SPEAKER_M

const FIELDS = [
  {
    key: 'leftDeg',
    label: 'To the left',
    unit: '°',
    min: -180,
    max: 180,
    help: 'From straight ahead. The right is negative, and 180° is behind.',
  },
  {
    key: 'awayCm',
    label: 'Away',
    unit: 'cm',
    min: 10,
    max: FARTHEST_CM,
    help: 'From the centre of the head, along the floor.',
  },
  {
    key: 'upCm',
    label: 'Above the ears',
    unit: 'cm',
    min: -FARTHEST_CM,
    max: FARTHEST_CM,
    help: 'Below the ears is negative.',
  },
] as const
type Paced = Record<(typeof FIELDS)[number]['key'], number>

function pacedOf({ xM, yM, zM }: Point): Paced {
  return { leftDeg: degrees(Math.atan2(yM, xM)), awayCm: 100 * Math.hypot(xM, yM), upCm: 100 * zM }
}

function move(id: string, { leftDeg, awayCm, upCm }: Paced): void {
  const place = { ...pointAt(leftDeg, 0, awayCm / 100), zM: upCm / 100 }
  void edit('loudspeakers.update', { changes: [{ id, place }] })
}

const outdated = computed(() => takesWithOtherPlaces(rig.rig, rig.sessionId))
</script>

<template>
  <ModalDialog title="Where do the loudspeakers stand?">
    <p class="muted">
      Filters for a person who moves need the direction of each loudspeaker from the seat. Within 10° is good
      enough, and the takes are checked against it.
    </p>
    <table aria-label="Places of the loudspeakers">
      <thead>
        <tr>
          <th>Loudspeaker</th>
          <th v-for="{ label } in FIELDS" :key="label" class="number">{{ label }}</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="{ id, name, place } in rig.setup.loudspeakers" :key="id">
          <th scope="row">{{ name }}</th>
          <td v-for="{ key, label, ...field } in FIELDS" :key>
            <NumberField
              v-bind="field"
              layout="bare"
              :label="`${name}: ${label.toLowerCase()}`"
              :model-value="Math.round(pacedOf(place)[key])"
              @update:model-value="move(id, { ...pacedOf(place), [key]: $event })"
            />
          </td>
        </tr>
      </tbody>
    </table>
    <MessageBox v-if="outdated.length > 0" severity="warning">
      Other places are stored with {{ counted(outdated.length, 'take') }} of this session. If a loudspeaker
      was moved, measure again. If its place was only typed wrongly, correct the takes.
      <template #actions>
        <AppButton @click="edit('takes.correctPlaces', { sessionId: rig.sessionId })"
          >Correct the takes</AppButton
        >
      </template>
    </MessageBox>
  </ModalDialog>
</template>

<style scoped>
td {
  width: 120px;
}
</style>
