<script setup lang="ts">
import { watch } from 'vue'
import { counted } from '#shared/counted'
import { SESSION_FORMATS } from '#shared/export/export-session'
import { useRemote } from '../lab/use-remote'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'
import BundleLayout from './BundleLayout.vue'
import { choices } from './choices'

const rig = useRig()
const remote = useRemote('export.session', () => ({
  sessionId: rig.sessionId,
  systemId: rig.systemId,
  format: choices.sessionFormat,
}))
watch(() => rig.rig, remote.refresh)
</script>

<template>
  <BundleLayout :remote>
    <template #side>
      <PanelSection title="Format">
        <SelectField
          v-model="choices.sessionFormat"
          label="Target"
          help="The file format."
          layout="bare"
          :options="optionsOf(SESSION_FORMATS)"
        />
        <p>{{ SESSION_FORMATS[choices.sessionFormat].description }}</p>
        <p class="small muted">
          The plants of “{{ rig.system.name }}” at {{ counted(rig.measured.length, 'position') }}, as they
          were measured: no gate, gain or delay.
        </p>
      </PanelSection>
    </template>
  </BundleLayout>
</template>
