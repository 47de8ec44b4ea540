<script setup lang="ts">
import { Plus, Trash2 } from '@lucide/vue'
import { computed, shallowRef } from 'vue'
import { idsOf, outputsOf } from '#shared/rig/loudspeakers'
import { loudspeakersOf, type System } from '#shared/rig/setup'
import { nameForAll, whyNotCombined } from '#shared/rig/systems'
import { MOST_LOUDSPEAKERS } from '#shared/signal/paths'
import { edit, trash } from '../../lab/edit'
import { useRig } from '../../stores/rig'
import SystemDialog from './SystemDialog.vue'

const rig = useRig()
/** The system whose loudspeakers are being chosen, which is null for a new one. */
const choosing = shallowRef<{ system: System | null } | null>(null)
const count = computed(() => rig.setup.loudspeakers.length)

/** A rig of separate pairs, as version 1 made them, is offered the system that uses them all. */
const all = computed(() => {
  const { systems, loudspeakers } = rig.setup
  const isWanted =
    systems.length > 1 &&
    systems.every(({ loudspeakerIds }) => loudspeakerIds.length === 2) &&
    count.value > 2 &&
    count.value <= MOST_LOUDSPEAKERS &&
    new Set(outputsOf(loudspeakers)).size === count.value
  return isWanted ? { name: nameForAll(count.value), loudspeakerIds: idsOf(loudspeakers) } : null
})
const notCombined = computed(() => rig.session && whyNotCombined(rig.rig, rig.session, rig.system))

const outputsText = (system: System): string => outputsOf(loudspeakersOf(rig.setup, system)).join(', ')

async function add(wanted: Partial<Pick<System, 'name' | 'loudspeakerIds'>>): Promise<void> {
  choosing.value = null
  rig.systemId = (await edit('systems.add', wanted)) ?? rig.systemId
}
</script>

<template>
  <PanelSection
    title="Loudspeaker systems"
    :folded="!all && !notCombined"
    :note="rig.setup.systems.map(({ name }) => name).join(', ')"
  >
    <template #tools>
      <AppButton variant="quiet" :icon="Plus" @click="count > 2 ? (choosing = { system: null }) : add({})"
        >Add a system</AppButton
      >
    </template>
    <div class="grid">
      <span v-for="heading in ['Name', 'Outputs', 'Sweep level', '']" :key="heading" class="muted small">{{
        heading
      }}</span>
      <template v-for="system in rig.setup.systems" :key="system.id">
        <TextField
          :model-value="system.name"
          label="System name"
          layout="bare"
          help="What this choice of loudspeakers is called, such as Front or All four."
          @update:model-value="edit('systems.update', { id: system.id, name: $event })"
        />
        <AppButton
          :aria-label="`Loudspeakers of ${system.name}: ${outputsText(system)}`"
          data-help="Chooses the system's loudspeakers, and its main left and right."
          @click="choosing = { system }"
          ><span class="ellipsis">{{ outputsText(system) }}</span></AppButton
        >
        <NumberField
          :model-value="system.levelDb === null ? null : Math.min(system.levelDb, rig.setup.levels.ceilingDb)"
          :label="`${system.name} sweep level`"
          layout="bare"
          unit="dBFS"
          :min="-100"
          :max="rig.setup.levels.ceilingDb"
          automatic="to be found"
          help="The sweeps' peak level in dBFS. Left empty, a level check ramps up from a whisper before the next take."
          @update:model-value="edit('systems.update', { id: system.id, levelDb: $event })"
        />
        <AppButton
          :icon="Trash2"
          :label="`Delete ${system.name}`"
          :disabled="rig.setup.systems.length === 1"
          @click="trash('trash.system', { id: system.id })"
        />
      </template>
    </div>
    <MessageBox v-if="all">
      One design can use these loudspeakers together, for more depth and width.
      <template #actions
        ><AppButton @click="add(all)">Add “{{ all.name }}”</AppButton></template
      >
    </MessageBox>
    <MessageBox :text="notCombined" />
    <SystemDialog v-if="choosing" :system="choosing.system" @add="add" @close="choosing = null" />
  </PanelSection>
</template>

<style scoped>
.grid {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 110px 96px 28px;
  gap: 6px;
  align-items: start;
}
</style>
