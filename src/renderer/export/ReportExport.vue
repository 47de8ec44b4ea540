<script setup lang="ts">
import { FileChartLine } from '@lucide/vue'
import { computed, ref } from 'vue'
import { designsOfSession } from '#shared/rig/verification'
import { useRig } from '../stores/rig'
import EmptyState from '../ui/EmptyState.vue'
import SwitchField from '../ui/SwitchField.vue'
import SaveAction from './SaveAction.vue'

const rig = useRig()
const allDesigns = ref(true)
const designCount = computed(() => (rig.session ? designsOfSession(rig.rig, rig.session).length : 0))
const input = computed(() => ({
  sessionId: rig.sessionId,
  designId: allDesigns.value ? null : (rig.design?.id ?? null),
}))
</script>

<template>
  <EmptyState :title="`Report on “${rig.session?.name}”`" :icon="FileChartLine">
    The set-up, notes, photos, findings, settings, verdicts, plots and tables in one HTML file. It needs no
    other file, and any browser prints it or turns it into a PDF.
    <template #actions>
      <SaveAction label="Save the report" call="export.report" :input>
        <SwitchField
          v-if="rig.design && designCount > 1"
          v-model="allDesigns"
          :label="`All ${designCount} designs of the session`"
          help="Turned off, the report covers only the selected design."
        />
      </SaveAction>
    </template>
  </EmptyState>
</template>
