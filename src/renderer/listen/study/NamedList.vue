<script setup lang="ts" generic="Item extends { name: string }">
import { X } from '@lucide/vue'
import { computed } from 'vue'
import { unusedName } from '#shared/rig/common'
import { optionsByPlace } from '../../ui/field'

/** Some of `choices`, each under a name of the user's own. */
const { items, choices } = defineProps<{
  noun: string
  items: readonly Item[]
  choices: readonly Item[]
  disabled: boolean
}>()
const emit = defineEmits<{ change: [items: Item[]] }>()

const sourceOf = (item: Item): string => JSON.stringify(Object.entries({ ...item, name: '' }).sort())
const others = computed(() =>
  choices.filter((choice) => !items.some((item) => sourceOf(item) === sourceOf(choice))),
)
const originalName = (item: Item): string | undefined =>
  choices.find((choice) => sourceOf(choice) === sourceOf(item))?.name

function add(index: number): void {
  const choice = others.value[index]
  emit('change', [...items, { ...choice, name: unusedName(choice.name, items) }])
}

function rename(index: number, name: string): void {
  emit(
    'change',
    items.with(index, { ...items[index], name: unusedName(name.trim(), items.toSpliced(index, 1)) }),
  )
}
</script>

<template>
  <div v-for="(item, index) in items" :key="sourceOf(item)" class="row">
    <TextField
      class="grow"
      :model-value="item.name"
      :label="`Name of ${noun} ${index + 1}`"
      :help="originalName(item)"
      layout="bare"
      :disabled
      @update:model-value="rename(index, $event)"
    />
    <AppButton
      v-if="!disabled"
      :icon="X"
      :label="`Remove ${item.name}`"
      @click="emit('change', items.toSpliced(index, 1))"
    />
  </div>
  <SelectField
    v-if="!disabled && others.length > 0"
    :help="`Each ${noun} in the plan is tried from every direction.`"
    :model-value="-1"
    :label="`Add a ${noun}`"
    :placeholder="`Add a ${noun}…`"
    layout="bare"
    :options="optionsByPlace(others)"
    @update:model-value="add"
  />
</template>
