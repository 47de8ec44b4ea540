<script setup lang="ts">
import { useVerification } from '../stores/verification'
import { optionsByName } from '../ui/field'
import SelectField from '../ui/SelectField.vue'

defineProps<{ help: string }>()
const verification = useVerification()
</script>

<template>
  <SelectField
    v-model="verification.positionId"
    class="position"
    label="Position"
    :help
    :options="optionsByName(verification.scored.map(({ position }) => position))"
  />
</template>

<style scoped>
.position {
  --control-width: 180px;
  flex: none;
  width: 240px;
}
</style>
