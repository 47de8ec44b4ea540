<script setup lang="ts">
import { computed, watch } from 'vue'
import type { Setup } from '#shared/rig/setup'
import { edit } from '../../lab/edit'
import { useAction } from '../../lab/use-action'
import { useNavigation } from '../../stores/navigation'
import { useRig } from '../../stores/rig'
import { useSound } from '../../lab/sound'
import { optionsByName } from '../../ui/field'
import LevelMeter from '../../ui/LevelMeter.vue'
import { useDevices } from './devices'

type Microphone = Setup['reference']

const rig = useRig()
const devices = useDevices()
const navigation = useNavigation()
const sound = useSound()

const microphones = computed(() => {
  const { ears, reference } = rig.setup
  const change = (patch: Partial<Setup>): void => void edit('setup.update', patch)
  return [
    {
      name: 'Left ear',
      value: ears.left,
      help: 'the left ear’s microphone',
      set: (left: Microphone) => change({ ears: { ...ears, left } }),
    },
    {
      name: 'Right ear',
      value: ears.right,
      help: 'the right ear’s microphone',
      set: (right: Microphone) => change({ ears: { ...ears, right } }),
    },
    {
      name: 'Reference',
      value: reference,
      help: 'the free-field microphone of the optional take with the head away',
      set: (value: Microphone) => change({ reference: value }),
    },
  ]
})
const calibrations = computed(() => [{ value: null, label: 'None' }, ...optionsByName(rig.rig.curves)])

const meters = useAction('devices.meters')
watch(
  () => JSON.stringify([rig.setup.device, rig.setup.ears, rig.setup.loopbackInput, sound.playing]),
  () => (rig.setup.device && !sound.playing ? meters.run({}) : meters.cancel()),
  { immediate: true },
)
const meterNames = computed(() => ['Left ear', 'Right ear', ...(rig.setup.loopbackInput ? ['Loopback'] : [])])
</script>

<template>
  <PanelSection title="Microphones">
    <SelectField
      v-for="{ name, value, help, set } in microphones.slice(0, 2)"
      :key="name"
      :model-value="value.input"
      :label="`${name} input`"
      :options="devices.channelOptions('input', value.input)"
      :help="`The input channel of ${help}.`"
      @update:model-value="set({ ...value, input: $event })"
    />
    <MessageBox v-if="rig.setup.ears.left.input === rig.setup.ears.right.input" severity="warning"
      >Both ears are on one input.</MessageBox
    >
    <LevelMeter
      v-for="(name, index) in meterNames"
      :key="name"
      :label="name"
      :peak-db="meters.report?.peakDb[index]"
      :rms-db="meters.report?.rmsDb[index]"
    />
    <MessageBox v-if="meters.error" severity="warning" class="small">
      {{ meters.error }}
      <template #actions><AppButton @click="meters.run({})">Try again</AppButton></template>
    </MessageBox>
  </PanelSection>
  <PanelSection title="Calibration and other inputs" folded>
    <SelectField
      v-for="{ name, value, help, set } in microphones"
      :key="name"
      :model-value="value.calibrationId"
      :label="`${name} calibration`"
      :options="calibrations"
      placeholder="In the trash"
      :help="`The response in dB of ${help}, which is taken out of new takes.`"
      @update:model-value="set({ ...value, calibrationId: $event })"
    />
    <AppButton @click="navigation.go('import')">Import a calibration…</AppButton>
    <SelectField
      :model-value="rig.setup.reference.input"
      label="Reference input"
      :options="devices.channelOptions('input', rig.setup.reference.input)"
      :help="`The input channel of ${microphones[2].help}.`"
      @update:model-value="microphones[2].set({ ...rig.setup.reference, input: $event })"
    />
    <SelectField
      :model-value="rig.setup.loopbackInput"
      label="Loopback input"
      :options="[{ value: null, label: 'None' }, ...devices.channelOptions('input', rig.setup.loopbackInput)]"
      help="An input that is wired to both outputs. It is optional, and lets the plant keep the sound's time of flight."
      @update:model-value="edit('setup.update', { loopbackInput: $event })"
    />
  </PanelSection>
</template>
