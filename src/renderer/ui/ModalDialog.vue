<script setup lang="ts">
import { X } from '@lucide/vue'
import { onMounted, useTemplateRef } from 'vue'
import AppButton from './AppButton.vue'

defineProps<{ title: string }>()
const emit = defineEmits<{ close: [] }>()
const dialog = useTemplateRef('dialog')
onMounted(() => dialog.value?.showModal())
</script>

<template>
  <dialog ref="dialog" class="card" :aria-label="title" @close="emit('close')">
    <div class="stack">
      <div class="row">
        <h2 class="grow large-heading">{{ title }}</h2>
        <AppButton :icon="X" label="Close" @click="dialog?.close()" />
      </div>
      <slot />
    </div>
  </dialog>
</template>

<style scoped>
/* It hangs from its top, so that a message which appears in it moves no button above. */
dialog {
  width: 560px;
  max-height: 84vh;
  margin: 12vh auto auto;
  padding: 12px 16px 16px;
  color: inherit;
  box-shadow: var(--shadow);
}

dialog::backdrop {
  background: rgb(8 12 18 / 45%);
}
</style>
