<script setup lang="ts">
import { ScanFace } from '@lucide/vue'
import { useAction } from '../lab/use-action'
import { useRig } from '../stores/rig'
import EmptyState from '../ui/EmptyState.vue'
import SaveAction from './SaveAction.vue'

const rig = useRig()
const action = useAction('banks.export')
</script>

<template>
  <EmptyState :title="`“${rig.design?.name}” as one file`" :icon="ScanFace">
    A MAT file with every filter set and its pose. <code>transaural play --bank</code> plays it with no
    window, and SciPy, Octave and MATLAB load it. For a convolver that follows no head, “Filters” exports the
    nominal position's set.
    <template #actions>
      <SaveAction label="Save the bank" :action :make="() => action.run({ id: rig.designId })" />
    </template>
  </EmptyState>
</template>
