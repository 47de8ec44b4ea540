<script setup lang="ts">
import { computed } from 'vue'
import { designsByListener } from '#shared/rig/listeners'
import { useRig } from '../../stores/rig'
import { useFilterChoice } from './filter-choice'

const rig = useRig()
const choice = useFilterChoice()
// Another system is another stream, so a listener's design for this one comes first.
const designs = computed(() => new Map([...designsByListener(rig.rig), ...designsByListener(rig)]))
const options = computed(() =>
  [...designs.value.keys()].map((value) => ({ value, label: value ?? 'Anyone' })),
)

function choose(listener: string | null): void {
  const design = designs.value.get(listener)
  if (!design) return
  rig.selectDesign(design.id)
  choice.id = design.id
}
</script>

<template>
  <SelectField
    v-if="options.some(({ value }) => value !== null)"
    :model-value="rig.design?.person ?? null"
    label="Listener"
    help="Switches to the newest design from this person’s own ears, also while the sound is on."
    :options
    @update:model-value="choose"
  />
</template>
