<script setup lang="ts">
import { Plus, X } from '@lucide/vue'
import {
  MOST_SECTIONS,
  type Section,
  SECTION_KINDS,
  SECTION_RANGES,
  type Weight,
  WEIGHT_GAIN_RANGE,
} from '#shared/control/weights'
import { optionsOf } from '../../ui/field'

const weight = defineModel<Weight>({ required: true })
const { name, sampleRateHz } = defineProps<{ name: string; help: string; sampleRateHz: number }>()

const NUMBERS = [
  {
    key: 'frequencyHz',
    label: 'frequency',
    unit: 'Hz',
    help: 'The centre of a peak, or the midpoint of a shelf.',
  },
  { key: 'gainDb', label: 'gain', unit: 'dB', help: 'The height of the peak or the shelf.' },
  { key: 'q', label: 'Q', unit: 'Q', help: 'A higher Q makes a peak narrower and a shelf steeper.' },
] as const

function setSections(sections: Section[]): void {
  weight.value = { ...weight.value, sections }
}

function change(index: number, fields: Partial<Section>): void {
  setSections(weight.value.sections.with(index, { ...weight.value.sections[index], ...fields }))
}
</script>

<template>
  <section class="card padded stack editor" :aria-label="name">
    <div class="row">
      <h2 class="grow">{{ name }}</h2>
      <slot />
      <span class="muted small" aria-hidden="true">Gain</span>
      <NumberField
        class="gain"
        :model-value="weight.gainDb"
        :label="`Gain of ${name}`"
        layout="bare"
        unit="dB"
        v-bind="WEIGHT_GAIN_RANGE"
        :help
        @update:model-value="weight = { ...weight, gainDb: $event }"
      />
      <AppButton
        :icon="Plus"
        :label="`Add a section to ${name}`"
        :disabled="weight.sections.length >= MOST_SECTIONS"
        @click="setSections([...weight.sections, { kind: 'peak', frequencyHz: 1000, gainDb: 0, q: 1 }])"
      />
    </div>
    <div v-for="(section, index) in weight.sections" :key="index" class="section">
      <SelectField
        :model-value="section.kind"
        :label="`${name} section ${index + 1} kind`"
        layout="bare"
        :options="optionsOf(SECTION_KINDS)"
        help="The shape of this second-order section."
        @update:model-value="change(index, { kind: $event })"
      />
      <NumberField
        v-for="{ key, label, unit, help: numberHelp } in NUMBERS"
        :key
        :model-value="section[key]"
        :label="`${name} section ${index + 1} ${label}`"
        layout="bare"
        :unit
        :min="SECTION_RANGES[key].min"
        :max="key === 'frequencyHz' ? sampleRateHz / 2 - 1 : SECTION_RANGES[key].max"
        :help="numberHelp"
        @update:model-value="change(index, { [key]: $event })"
      />
      <AppButton
        :icon="X"
        :label="`Remove section ${index + 1} of ${name}`"
        @click="setSections(weight.sections.toSpliced(index, 1))"
      />
    </div>
  </section>
</template>

<style scoped>
.editor {
  gap: 4px;
}

.gain {
  width: 90px;
}

.section {
  display: grid;
  grid-template-columns: minmax(94px, 1.25fr) 1.1fr 1.05fr 0.85fr auto;
  gap: 4px;
  align-items: start;
}
</style>
