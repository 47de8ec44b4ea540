<script setup lang="ts">
const channels = defineModel<[number, number]>({ required: true })
defineProps<{ noun: 'input' | 'output'; help: string }>()
</script>

<template>
  <NumberField
    v-for="(side, index) in ['Left', 'Right']"
    :key="side"
    :model-value="channels[index]"
    :label="`${side} ${noun}`"
    :help
    unit=""
    :min="1"
    :max="256"
    integer
    @update:model-value="channels = index === 0 ? [$event, channels[1]] : [channels[0], $event]"
  />
</template>
