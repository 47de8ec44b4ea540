<script setup lang="ts">
import { AudioWaveform } from '@lucide/vue'
import { whyNotCombined } from '#shared/rig/systems'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'

const rig = useRig()
const navigation = useNavigation()
</script>

<template>
  <EmptyState title="Nothing is measured yet" :icon="AudioWaveform">
    This step works on the head positions that were measured for “{{ rig.system.name }}” in this session.
    {{ rig.session && whyNotCombined(rig.rig, rig.session, rig.system) }}
    <template #actions>
      <AppButton variant="primary" @click="navigation.go('wizard')">Measure a position</AppButton>
      <AppButton @click="navigation.go('import')">Import measurements</AppButton>
    </template>
  </EmptyState>
</template>
