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

const MICROPHONES = [
  { key: 'left', name: 'Left ear', words: 'the left ear’s microphone' },
  { key: 'right', name: 'Right ear', words: 'the right ear’s microphone' },
  {
    key: 'reference',
    name: 'Reference',
    words: 'the free-field microphone of the optional take with the head away',
  },
] as const

const rig = useRig()
const devices = useDevices()
const navigation = useNavigation()
const sound = useSound()

const wired = computed(() => ({ ...rig.setup.ears, reference: rig.setup.reference }))

function change(key: keyof typeof wired.value, patch: Partial<Setup['reference']>): void {
  const { reference, ...ears } = { ...wired.value, [key]: { ...wired.value[key], ...patch } }
  void edit('setup.update', { ears, reference })
}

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
      v-for="{ key, name, words } in MICROPHONES.slice(0, 2)"
      :key
      :model-value="wired[key].input"
      :label="`${name} input`"
      :options="devices.channelOptions('input', wired[key].input)"
      :help="`The input channel of ${words}.`"
      @update:model-value="change(key, { input: $event })"
    />
    <MessageBox v-if="wired.left.input === wired.right.input" severity="warning"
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
      v-for="{ key, name, words } in MICROPHONES"
      :key
      :model-value="wired[key].calibrationId"
      :label="`${name} calibration`"
      :options="calibrations"
      placeholder="In the trash"
      :help="`The response in dB of ${words}, which is taken out of new takes.`"
      @update:model-value="change(key, { calibrationId: $event })"
    />
    <AppButton @click="navigation.go('import')">Import a calibration…</AppButton>
    <SelectField
      :model-value="rig.setup.reference.input"
      label="Reference input"
      :options="devices.channelOptions('input', rig.setup.reference.input)"
      :help="`The input channel of ${MICROPHONES[2].words}.`"
      @update:model-value="change('reference', { input: $event })"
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
