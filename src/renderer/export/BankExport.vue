<script setup lang="ts">
import { ScanFace } from '@lucide/vue'
import DesignConcerns from '../parts/DesignConcerns.vue'
import { useRig } from '../stores/rig'
import CommandLine from '../ui/CommandLine.vue'
import EmptyState from '../ui/EmptyState.vue'
import { playCommand } from './play-command'
import SaveAction from './SaveAction.vue'

const rig = useRig()
</script>

<template>
  <EmptyState :title="`“${rig.design?.name}” as one file`" :icon="ScanFace">
    A MAT file with every filter set and its pose, which SciPy, Octave and MATLAB load. For a convolver that
    follows no head, “Filters” exports the nominal position's set.
    <template #actions>
      <div class="stack offer">
        <DesignConcerns v-if="rig.design" :design="rig.design" />
        <SaveAction label="Save the bank" call="banks.export" :input="{ id: rig.designId }" />
        <p class="muted">
          This plays it with no window, with the rig’s outputs and tracker.
          <code>transaural devices</code> lists what to put for API and NAME. For live sound, give
          <code>--input 3,4</code> or the like instead of the file.
        </p>
        <CommandLine v-if="rig.design" :command="playCommand(rig.design, rig.setup)" />
      </div>
    </template>
  </EmptyState>
</template>

<style scoped>
.offer {
  align-items: center;
  max-width: 560px;
}

.offer p {
  margin-top: 16px;
}
</style>
