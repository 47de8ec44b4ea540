<script setup lang="ts">
import { useDraft } from '../stores/draft'
import { useRig } from '../stores/rig'
import { optionsByName } from '../ui/field'
import SelectField from '../ui/SelectField.vue'

const rig = useRig()
const draft = useDraft()
</script>

<template>
  <SelectField
    v-model="draft.targetId"
    label="Target curve"
    :options="[{ value: null, label: 'Flat' }, ...optionsByName(rig.rig.curves)]"
    help="The response wanted at the ears, in dB. Add curves under Measure, Import."
  />
</template>
