<script setup lang="ts">
import { MAX_NAME_LENGTH } from '#shared/rig/common'
import type { FieldProps } from './field'
import FieldRow from './FieldRow.vue'
import { useTypedText } from './use-typed-text'

/** A name, or with `rows` a longer text. It is handed on when the user leaves the field or presses Enter. */
const model = defineModel<string>({ required: true })
const { rows, optional } = defineProps<
  FieldProps & { placeholder?: string; rows?: number; optional?: boolean }
>()

const { text, revert } = useTypedText(() => model.value)

function commit(): void {
  if (rows || optional || text.value.trim()) model.value = text.value
  else revert()
}
</script>

<template>
  <FieldRow v-slot="{ control }" :label :help :layout :disabled>
    <textarea v-if="rows" v-model="text" v-bind="control" :rows :placeholder @change="commit" />
    <input
      v-else
      v-model="text"
      v-bind="control"
      type="text"
      autocomplete="off"
      :maxlength="MAX_NAME_LENGTH"
      :placeholder
      @change="commit"
      @keydown.esc="revert"
    />
  </FieldRow>
</template>
