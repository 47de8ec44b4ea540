<script setup lang="ts">
import { RefreshCw, Stethoscope } from '@lucide/vue'
import { computed, ref } from 'vue'
import { findDevice } from '#shared/audio-device'
import { type DeviceChoice, SIMULATED_API } from '#shared/rig/setup'
import { SIMULATED_DEVICE_CHOICE } from '#shared/rig/templates'
import { ENVIRONMENTS } from '#shared/simulation/scenes'
import { edit } from '../../lab/edit'
import { useRig } from '../../stores/rig'
import { type Option, optionsOf } from '../../ui/field'
import { useDevices } from './devices'
import DoctorDialog from './DoctorDialog.vue'

const RATES_HZ = [44100, 48000, 88200, 96000, 176400, 192000]
const BUFFERS: Option<number | null>[] = [
  { value: null, label: 'Automatic' },
  ...[64, 128, 256, 512, 1024, 2048, 4096, 8192].map((value) => ({ value, label: `${value} frames` })),
]

const rig = useRig()
const devices = useDevices()
const device = computed(() => rig.setup.device)
const examining = ref(false)

const apis = computed(() => [
  ...new Map(devices.all.map(({ api, apiName }) => [api, { value: api as string, label: apiName }])).values(),
  { value: SIMULATED_API, label: 'Simulated' },
])

function deviceOptions(channels: 'inputChannels' | 'outputChannels'): Option<string>[] {
  return devices.all
    .filter((each) => each.api === device.value?.api && each[channels] > 0)
    .map(({ name }) => ({ value: name, label: name }))
}

const rates = computed(() =>
  RATES_HZ.map((hz) => ({
    value: hz,
    label: `${hz / 1000} kHz`,
    disabled: [devices.input, devices.output].some((each) => each && !each.sampleRatesHz.includes(hz)),
  })),
)

const absent = computed(
  () => devices.list.value && device.value && !rig.simulated && !(devices.input && devices.output),
)

/** Prefers one device for both directions, since two have two clocks, and a rate that both can run at. */
function choose(choice: Pick<DeviceChoice, 'api'> & Partial<DeviceChoice>): void {
  const offered = devices.all.filter(({ api }) => api === choice.api)
  const duplex = offered.find((each) => each.inputChannels >= 2 && each.outputChannels >= 2)
  const deviceFor = (direction: 'input' | 'output'): (typeof offered)[number] | undefined =>
    findDevice(offered, choice.api, direction, choice[`${direction}Device`]) ??
    duplex ??
    offered.find((each) => (direction === 'input' ? each.isDefaultInput : each.isDefaultOutput)) ??
    offered.find((each) => each[`${direction}Channels`] > 0)
  const [input, output] = [deviceFor('input'), deviceFor('output')]
  const wantedHz = choice.sampleRateHz ?? SIMULATED_DEVICE_CHOICE.sampleRateHz
  const sampleRateHz =
    [wantedHz, ...RATES_HZ].find((hz) => [input, output].every((each) => each?.sampleRatesHz.includes(hz))) ??
    wantedHz
  const names =
    choice.api === SIMULATED_API
      ? SIMULATED_DEVICE_CHOICE
      : {
          inputDevice: input?.name ?? choice.inputDevice ?? '',
          outputDevice: output?.name ?? choice.outputDevice ?? '',
        }
  void edit('setup.update', {
    device: { ...names, api: choice.api, sampleRateHz, bufferFrames: choice.bufferFrames },
  })
}
</script>

<template>
  <PanelSection title="Audio device" class="device">
    <template #tools>
      <AppButton
        :icon="Stethoscope"
        label="Check this computer"
        data-help="Tries the audio drivers, the microphone permission and a silent stream, and gives remedies."
        @click="examining = true"
      />
      <AppButton
        :icon="RefreshCw"
        label="Look for devices again"
        :disabled="devices.list.busy"
        @click="devices.list.refresh"
      />
    </template>
    <SelectField
      :model-value="device?.api ?? ''"
      label="Audio API"
      :options="apis"
      :placeholder="device?.api ?? (devices.list.busy ? 'Looking…' : undefined)"
      help="The driver system to play and record through. “Simulated” needs no hardware."
      @update:model-value="choose({ api: $event })"
    />
    <template v-if="device">
      <SelectField
        v-if="rig.simulated"
        :model-value="rig.setup.environment"
        label="Space"
        :options="optionsOf(ENVIRONMENTS)"
        help="What the simulator puts round the head and the loudspeakers."
        @update:model-value="edit('setup.update', { environment: $event })"
      />
      <template v-else>
        <SelectField
          :model-value="device.outputDevice"
          label="Output device"
          :options="deviceOptions('outputChannels')"
          :placeholder="device.outputDevice"
          help="The device that drives the loudspeakers."
          @update:model-value="choose({ ...device, outputDevice: $event })"
        />
        <SelectField
          :model-value="device.inputDevice"
          label="Input device"
          :options="deviceOptions('inputChannels')"
          :placeholder="device.inputDevice"
          help="The device that the microphones are on. If it has a clock of its own, the drift is measured and removed."
          @update:model-value="choose({ ...device, inputDevice: $event })"
        />
      </template>
      <details class="folded">
        <summary class="muted">Rate and buffer</summary>
        <div class="stack">
          <SelectField
            :model-value="device.sampleRateHz"
            label="Sample rate"
            :options="rates"
            help="The rate of new takes, in kHz. Keep it the same through a session; filters can be exported at any rate."
            @update:model-value="choose({ ...device, sampleRateHz: $event })"
          />
          <SelectField
            v-if="!rig.simulated && device.api !== 'jack'"
            :model-value="device.bufferFrames ?? null"
            label="Buffer"
            :options="BUFFERS"
            :placeholder="`${device.bufferFrames} frames`"
            help="The size of the driver's blocks in takes. Raise it if they drop out. “Automatic” is about 40 ms. Listen has its own."
            @update:model-value="
              edit('setup.update', { device: { ...device, bufferFrames: $event ?? undefined } })
            "
          />
        </div>
      </details>
    </template>
    <MessageBox v-if="absent" severity="warning"
      >This rig's device is not connected. Plug it in and look again, or choose another.</MessageBox
    >
    <p v-if="rig.simulated && devices.list.value?.problem" class="muted small">
      No sound card was found. The simulator needs none.
    </p>
    <MessageBox
      v-else
      severity="warning"
      class="small"
      :text="devices.list.error ?? devices.list.value?.problem"
    />
    <DoctorDialog v-if="examining" @close="examining = false" />
  </PanelSection>
</template>

<style scoped>
.device {
  --control-width: 60%;
}
</style>
