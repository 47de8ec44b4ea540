<script setup lang="ts">
import { Trash2 } from '@lucide/vue'
import type { CallInput } from '#shared/api'
import { TEMPERATURE_RANGE_C } from '#shared/geometry'
import type { Session } from '#shared/rig/records'
import { edit, trash } from '../lab/edit'
import NotesAndPhotos from './notes/NotesAndPhotos.vue'

const { session } = defineProps<{ session: Session; disabled: boolean }>()
const change = (patch: Omit<CallInput<'sessions.update'>, 'id'>): void =>
  void edit('sessions.update', { id: session.id, ...patch })
</script>

<template>
  <PanelSection title="Session and notes" folded :note="session.person ?? 'a dummy head'">
    <TextField
      :model-value="session.name"
      label="Session name"
      help="What this set of measurements is called."
      @update:model-value="change({ name: $event })"
    />
    <TextField
      :model-value="session.person ?? ''"
      label="Whose ears"
      placeholder="a dummy head’s"
      optional
      :disabled
      help="Leave this empty for a dummy head, or name the person who wears the ear microphones. Each take keeps what stands here when it is made."
      @update:model-value="change({ person: $event.trim() || null })"
    />
    <NumberField
      :model-value="session.temperatureC"
      label="Air temperature"
      unit="°C"
      v-bind="TEMPERATURE_RANGE_C"
      automatic="unknown"
      :disabled
      help="Each take keeps the temperature that stands here when it is made. A degree or two changes the speed of sound enough to spoil filters. The simulator follows it, and assumes 20 °C if it is unknown."
      @update:model-value="change({ temperatureC: $event })"
    />
    <NotesAndPhotos />
    <AppButton
      :icon="Trash2"
      :disabled
      @click="trash('trash.record', { collection: 'sessions', id: session.id })"
      >Delete this session</AppButton
    >
  </PanelSection>
</template>
