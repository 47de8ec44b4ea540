<script setup lang="ts">
import { edit } from '../lab/edit'
import { useRig } from '../stores/rig'
import { formatTime } from '../ui/format'

const rig = useRig()
</script>

<template>
  <ModalDialog title="Trash">
    <p class="muted">
      What you delete stays in the folder “trash” inside the rig until you remove that folder yourself.
    </p>
    <p v-if="rig.rig.trash.length === 0">The trash is empty.</p>
    <div v-for="entry in rig.rig.trash.toReversed()" :key="entry.id" class="row">
      <span class="grow ellipsis label">{{ entry.label }}</span>
      <span class="muted small">{{ formatTime(entry.createdAt) }}</span>
      <AppButton @click="edit('trash.restore', { id: entry.id })">Restore</AppButton>
    </div>
  </ModalDialog>
</template>

<style scoped>
.label::first-letter {
  text-transform: uppercase;
}
</style>
