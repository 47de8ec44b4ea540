<script setup lang="ts">
import { Plus, Trash2 } from '@lucide/vue'
import { outputsOf } from '#shared/rig/loudspeakers'
import { loudspeakersOf, type System } from '#shared/rig/setup'
import { edit, trash } from '../../lab/edit'
import { useRig } from '../../stores/rig'
import AppButton from '../../ui/AppButton.vue'
import MessageBox from '../../ui/MessageBox.vue'
import NumberField from '../../ui/NumberField.vue'
import PanelSection from '../../ui/PanelSection.vue'
import SelectField from '../../ui/SelectField.vue'
import TextField from '../../ui/TextField.vue'
import { useDevices } from './devices'

const rig = useRig()
const devices = useDevices()

async function add(): Promise<void> {
  rig.systemId = (await edit('systems.add', {})) ?? rig.systemId
}

function route({ loudspeakerIds }: System, index: number, output: number): void {
  void edit('loudspeakers.update', { changes: [{ id: loudspeakerIds[index], output }] })
}
</script>

<template>
  <PanelSection title="Loudspeaker systems">
    <template #tools>
      <AppButton variant="quiet" :icon="Plus" @click="add">Add a system</AppButton>
    </template>
    <div class="grid">
      <span
        v-for="heading in ['Name', 'Left out', 'Right out', 'Sweep level', '']"
        :key="heading"
        class="muted small"
        >{{ heading }}</span
      >
      <template v-for="system in rig.setup.systems" :key="system.id">
        <TextField
          :model-value="system.name"
          label="System name"
          layout="bare"
          help="What this pair of loudspeakers is called, such as Front or Back."
          @update:model-value="edit('systems.update', { id: system.id, name: $event })"
        />
        <SelectField
          v-for="(side, index) in ['left', 'right']"
          :key="side"
          :model-value="loudspeakersOf(rig.setup, system)[index].output"
          :label="`${system.name} ${side} output`"
          layout="bare"
          :options="devices.channelOptions('output', loudspeakersOf(rig.setup, system)[index].output)"
          :help="`The output channel of the ${side} loudspeaker.`"
          @update:model-value="route(system, index, $event)"
        />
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
          @clear="edit('systems.update', { id: system.id, levelDb: null })"
        />
        <AppButton
          variant="quiet"
          :icon="Trash2"
          :label="`Delete ${system.name}`"
          :disabled="rig.setup.systems.length === 1"
          @click="trash('trash.system', { id: system.id })"
        />
      </template>
    </div>
    <template v-for="system in rig.setup.systems" :key="system.id">
      <MessageBox v-if="new Set(outputsOf(loudspeakersOf(rig.setup, system))).size < 2" severity="warning"
        >Both loudspeakers of “{{ system.name }}” are on one output.</MessageBox
      >
    </template>
  </PanelSection>
</template>

<style scoped>
.grid {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 64px 64px 96px 28px;
  gap: 6px;
  align-items: start;
}
</style>
