<script setup lang="ts">
import { Trash2 } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import type { LiveReport } from '#shared/api/live'
import { SIDE_NAMES } from '#shared/measurement/findings'
import { splOffsetDb } from '#shared/measurement/live/calibrator'
import { messageOf } from '#shared/refusal'
import { earReadings } from '#shared/rig/setup'
import { edit } from '../../lab/edit'
import { useRig } from '../../stores/rig'
import { formatNumber, formatTime } from '../../ui/format'

const { report } = defineProps<{ report: LiveReport | null }>()

/** The tone must have been steady for this many reports, which is over a second. */
const STEADY_REPORTS = 10

const rig = useRig()
const calibratorDb = ref(94)
const readings = computed(() => earReadings(rig.setup))
const hasReading = computed(() => readings.value.some(Boolean))
const earBeingRead = ref<number | null>(null)
const error = ref<string | null>(null)
let heard: LiveReport[] = []

function read(ear: number): void {
  heard = []
  error.value = null
  earBeingRead.value = ear
}

function conclude(ear: number): void {
  const { ears, device, calibratorReadings = [] } = rig.setup
  const spectra = heard.map(({ bandPowers }) => bandPowers[ear])
  const peakDb = Math.max(...heard.map((each) => each.peakDb[ear]))
  const microphone = { ...ears[SIDE_NAMES[ear]], inputDevice: device?.inputDevice ?? '' }
  try {
    const offsetDb = splOffsetDb(spectra, peakDb, calibratorDb.value)
    const others = calibratorReadings.filter((each) => each !== readings.value[ear])
    const latest = { ...microphone, offsetDb, readAt: new Date().toISOString() }
    void edit('setup.update', { calibratorReadings: [...others, latest] })
  } catch (failure) {
    error.value = messageOf(failure)
  }
}

function hear(latest: LiveReport | null): void {
  const ear = earBeingRead.value
  if (ear === null || (latest && heard.push(latest) < STEADY_REPORTS)) return
  earBeingRead.value = null
  if (latest) conclude(ear)
}
watch(() => report, hear)

const forget = (): void => void edit('setup.update', { calibratorReadings: [] })
</script>

<template>
  <PanelSection title="Calibrator">
    <template #tools>
      <AppButton v-if="hasReading" :icon="Trash2" label="Forget the readings" @click="forget" />
    </template>
    <NumberField
      v-model="calibratorDb"
      label="Its level"
      unit="dB SPL"
      :min="60"
      :max="140"
      help="The level on the calibrator's label, with any correction for its adapter."
    />
    <div v-for="(side, ear) in SIDE_NAMES" :key="side" class="row">
      <AppButton
        :disabled="!report || earBeingRead !== null"
        :data-help="`Reads the calibrator on the ${side} ear for a second. Read it again whenever you touch the microphone gain.`"
        @click="read(ear)"
        >{{ earBeingRead === ear ? 'Reading…' : `Read ${side}` }}</AppButton
      >
      <span v-if="readings[ear]" class="small muted" :title="`Read on ${formatTime(readings[ear].readAt)}`">
        0 dBFS is {{ formatNumber(readings[ear].offsetDb, 1, 'dB SPL') }}
      </span>
    </div>
    <MessageBox v-if="error" severity="warning" class="small">{{ error }}</MessageBox>
    <p v-else-if="hasReading && !readings.every(Boolean)" class="small muted">
      Read the other ear too, and levels turn into dB SPL.
    </p>
  </PanelSection>
</template>
