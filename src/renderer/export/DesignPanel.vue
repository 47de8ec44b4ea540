<script setup lang="ts">
import { computed } from 'vue'
import { counted } from '#shared/counted'
import type { DesignRecord } from '#shared/rig/records'
import { useRig } from '../stores/rig'
import { optionsByName } from '../ui/field'

/** Says which of the rig's kept designs the files hold. */
const { design } = defineProps<{ design: DesignRecord }>()

const rig = useRig()
const origin = computed(() => {
  const { createdAt, sessionId, sources } = design
  const session = rig.rig.sessions.find(({ id }) => id === sessionId)
  // Swedish dates are ISO dates, in local time.
  const kept = new Date(createdAt).toLocaleString('sv-SE', { dateStyle: 'short', timeStyle: 'short' })
  return `Kept ${kept}, from ${counted(sources.length, 'position')} of ${session ? `“${session.name}”` : 'a deleted session'}.`
})
</script>

<template>
  <PanelSection title="Kept design">
    <SelectField
      v-model="rig.designId"
      label="Design to export"
      help="Any kept design of this system, from any session. Changes in Design are exported only once they are kept."
      layout="bare"
      :options="optionsByName(rig.designs)"
    />
    <p class="small muted">{{ origin }} A draft in Design is not exported.</p>
  </PanelSection>
</template>
