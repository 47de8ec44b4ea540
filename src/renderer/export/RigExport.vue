<script setup lang="ts">
import { FolderArchive } from '@lucide/vue'
import { counted } from '#shared/counted'
import { useRig } from '../stores/rig'
import EmptyState from '../ui/EmptyState.vue'
import SaveAction from './SaveAction.vue'

const rig = useRig()
</script>

<template>
  <EmptyState :title="`“${rig.setup.name}” as a zip`" :icon="FolderArchive">
    The set-up, {{ counted(rig.rig.sessions.length, 'session') }},
    {{ counted(rig.rig.takes.length, 'take') }} with their recordings,
    {{ counted(rig.rig.designs.length, 'design') }}, the notes and photos, and any studies with their
    participants' answers. The trash stays behind. The start screen opens the zip as a new rig.
    <template #actions>
      <SaveAction label="Save the rig as a zip" call="archive.export" :input="{}" />
    </template>
  </EmptyState>
</template>
