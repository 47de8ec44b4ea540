<script setup lang="ts">
import { ref } from 'vue'
import { MAX_NAME_LENGTH, unusedName } from '#shared/rig/common'
import { labState } from '../lab/client'
import { useAction } from '../lab/use-action'
import { useRig } from '../stores/rig'

const name = ref(unusedName(useRig().setup.name, labState.value?.rigs ?? []))
const copying = useAction('rigs.copy')
</script>

<template>
  <ModalDialog title="New rig from this one">
    <p class="muted">
      The new rig gets this one's device, loudspeakers, microphones, curves and head positions. It starts with
      no takes and no designs, and this rig stays as it is.
    </p>
    <form class="row" @submit.prevent="copying.run({ name })">
      <input
        v-model="name"
        type="text"
        aria-label="Name of the new rig"
        :maxlength="MAX_NAME_LENGTH"
        autofocus
      />
      <AppButton type="submit" variant="primary" :disabled="copying.busy || !name.trim()"
        >Make the rig</AppButton
      >
    </form>
    <MessageBox severity="error" :text="copying.error" />
  </ModalDialog>
</template>
