<script setup lang="ts" generic="Model extends boolean | readonly (string | number)[]">
import type { FieldProps } from './field'

const model = defineModel<Model>({ required: true })
/** Several switches may share a list as their model. Each then puts its `value` into it, or takes it out. */
defineProps<Omit<FieldProps, 'layout'> & { value?: string | number }>()
</script>

<template>
  <label class="row" :data-help="help" :title="help">
    <input v-model="model" type="checkbox" :value :disabled :aria-description="help" />
    <span class="grow">{{ label }}</span>
    <slot />
  </label>
</template>

<style scoped>
label {
  min-height: 24px;
  overflow-wrap: anywhere;
}
</style>
