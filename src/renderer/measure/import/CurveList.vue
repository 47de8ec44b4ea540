<script setup lang="ts">
import { Trash2 } from '@lucide/vue'
import { trash } from '../../lab/edit'
import { useRig } from '../../stores/rig'
import { formatHz } from '../../ui/format'
import { useImport } from './use-import'

const rig = useRig()
const draft = useImport()
</script>

<template>
  <PanelSection title="Curves">
    <p class="small muted">
      {{ rig.rig.curves.length > 0 ? 'Offered' : 'None yet. A curve dropped here is offered' }} as a design
      target, a microphone calibration and an overlay.
    </p>
    <div v-for="{ id, name, points } in rig.rig.curves" :key="id" class="row">
      <button
        class="row grow list-item"
        :aria-pressed="id === draft.curveId"
        :title="`${name}: ${points.length} points`"
        @click="draft.curveId = id"
      >
        <span class="grow ellipsis">{{ name }}</span>
        <span class="small number"
          >{{ formatHz(points[0][0]) }} to {{ formatHz(points[points.length - 1][0]) }}</span
        >
      </button>
      <AppButton
        :icon="Trash2"
        :label="`Delete ${name}`"
        @click="trash('trash.record', { collection: 'curves', id })"
      />
    </div>
  </PanelSection>
</template>
