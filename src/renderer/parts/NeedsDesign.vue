<script setup lang="ts">
import { SlidersHorizontal } from '@lucide/vue'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import NeedsMeasurement from './NeedsMeasurement.vue'

const rig = useRig()
const navigation = useNavigation()
</script>

<template>
  <NeedsMeasurement v-if="rig.measured.length === 0" />
  <EmptyState v-else title="There is no design yet" :icon="SlidersHorizontal">
    Design filters for “{{ rig.system.name }}” and keep them, and they will be here.
    <template #actions>
      <AppButton variant="primary" @click="navigation.go('filters')">Design filters</AppButton>
    </template>
  </EmptyState>
</template>
