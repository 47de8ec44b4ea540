<script setup lang="ts">
import { useRig } from '../stores/rig'
import { optionsByName } from '../ui/field'
import SelectField from '../ui/SelectField.vue'

/** Chooses the measured position that every step shows. */
defineProps<{ help: string }>()
const rig = useRig()
</script>

<template>
  <SelectField
    v-model="rig.positionId"
    label="Position"
    :help
    placeholder="None"
    :options="optionsByName(rig.measured.map(({ position }) => position))"
  />
</template>
