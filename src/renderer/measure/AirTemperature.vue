<script setup lang="ts">
import { TEMPERATURE_RANGE_C } from '#shared/geometry'
import { edit } from '../lab/edit'
import { useRig } from '../stores/rig'
import NumberField from '../ui/NumberField.vue'

const rig = useRig()

function record(temperatureC: number | null): void {
  void edit('sessions.update', { id: rig.sessionId, temperatureC })
}
</script>

<template>
  <NumberField
    class="temperature"
    :model-value="rig.session?.temperatureC ?? null"
    label="Air temperature"
    unit="°C"
    v-bind="TEMPERATURE_RANGE_C"
    automatic="unknown"
    help="Each take keeps the temperature that stands here when it is made. A degree or two changes the speed of sound enough to spoil filters. The simulator follows it, and assumes 20 °C if it is unknown."
    @update:model-value="record"
    @clear="record(null)"
  />
</template>

<style scoped>
.temperature {
  --control-width: 84px;
}
</style>
