<script setup lang="ts">
import { ref } from 'vue'
import { optionsOf } from '../ui/field'
import ImportView from './ImportView.vue'
import RecordingView from './RecordingView.vue'

const KINDS = {
  responses: { label: 'Impulse responses or curves', component: ImportView },
  recording: { label: 'A recording of sweeps', component: RecordingView },
}
const kind = ref<keyof typeof KINDS>('responses')
</script>

<template>
  <div class="stack">
    <SegmentedControl v-model="kind" label="The files hold" :options="optionsOf(KINDS)" />
    <component :is="KINDS[kind].component" class="grow" />
  </div>
</template>
