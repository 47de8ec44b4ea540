<script setup lang="ts">
import { type Tone, TONES } from '#shared/evaluation/target'
import { edit } from '../lab/edit'
import { useDraft } from '../stores/draft'
import { optionsOf } from '../ui/field'

/** The rig keeps the choice, so that the own-ears sitting and the commands design with it too. */
defineProps<{ shown: Tone }>()
const draft = useDraft()

function setTone(tone: Tone): void {
  draft.target = { ...draft.target, tone }
  void edit('setup.update', { tone })
}
</script>

<template>
  <SelectField
    :model-value="shown"
    label="What will be played"
    :options="optionsOf(TONES)"
    help="Binaural recordings hold the ear’s resonance already, and get a flat response. Stereo music keeps the tone that plain stereo has at the ears."
    @update:model-value="setTone"
  />
</template>
