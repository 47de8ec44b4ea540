<script setup lang="ts">
import type { Input } from '#shared/evaluation/virtual-system'
import { optionsOf } from '../ui/field'

const input = defineModel<Input>({ required: true })
</script>

<template>
  <SelectField
    v-model="input"
    label="Input"
    layout="bare"
    help="The input that is drawn. At first it is the one with the weakest band."
    :options="optionsOf({ left: 'Left input', right: 'Right input' })"
  />
</template>
