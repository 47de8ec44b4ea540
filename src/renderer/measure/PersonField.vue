<script setup lang="ts">
import { edit } from '../lab/edit'
import { useRig } from '../stores/rig'
import TextField from '../ui/TextField.vue'

const rig = useRig()
</script>

<template>
  <TextField
    :model-value="rig.session?.person ?? ''"
    label="Whose ears"
    placeholder="a dummy head’s"
    optional
    help="Leave this empty for a dummy head, or name the person who wears the ear microphones. Each take keeps what stands here when it is made."
    @update:model-value="edit('sessions.update', { id: rig.sessionId, person: $event.trim() || null })"
  />
</template>
