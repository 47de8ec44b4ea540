<script setup lang="ts">
import { useVerification } from '../stores/verification'
import { optionsByName } from '../ui/field'

defineProps<{ help: string }>()
const verification = useVerification()
</script>

<template>
  <SelectField
    v-model="verification.positionId"
    class="in-bar"
    label="Position"
    :help
    :options="optionsByName(verification.scored.map(({ position }) => position))"
  />
</template>
