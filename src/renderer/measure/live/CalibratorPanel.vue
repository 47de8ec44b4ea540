<script setup lang="ts">
import { Trash2 } from '@lucide/vue'
import { computed, ref } from 'vue'
import { formatNumber, formatTime } from '../../ui/format'
import type { Calibrator } from './use-calibrator'

const { calibrator } = defineProps<{ calibrator: Calibrator; disabled: boolean }>()
const { readings, offsetsDb, reading, error } = calibrator
const calibratorDb = ref(94)
const hasReading = computed(() => readings.value.some(Boolean))
</script>

<template>
  <PanelSection title="Calibrator">
    <template #tools>
      <AppButton v-if="hasReading" :icon="Trash2" label="Forget the readings" @click="calibrator.forget" />
    </template>
    <NumberField
      v-model="calibratorDb"
      label="Its level"
      unit="dB SPL"
      :min="60"
      :max="140"
      help="The level on the calibrator's label, with any correction for its adapter."
    />
    <div v-for="(side, ear) in ['left', 'right']" :key="side" class="row">
      <AppButton
        :disabled="disabled || reading !== null"
        :data-help="`Reads the calibrator on the ${side} ear for a second. Read it again whenever you touch the microphone gain.`"
        @click="calibrator.read(ear, calibratorDb)"
        >{{ reading === ear ? 'Reading…' : `Read ${side}` }}</AppButton
      >
      <span v-if="readings[ear]" class="small muted" :title="`Read on ${formatTime(readings[ear].readAt)}`">
        0 dBFS is {{ formatNumber(readings[ear].offsetDb, 1, 'dB SPL') }}
      </span>
    </div>
    <MessageBox v-if="error" severity="warning" class="small">{{ error }}</MessageBox>
    <p v-else-if="hasReading && !offsetsDb" class="small muted">
      Read the other ear too, and levels turn into dB SPL.
    </p>
  </PanelSection>
</template>
