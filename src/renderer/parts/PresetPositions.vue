<script setup lang="ts">
import { POSITION_PRESETS, type PositionPreset } from '#shared/rig/position-presets'
import { edit } from '../lab/edit'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'

/** Offers either the thesis' lists of head positions or the others. */
defineProps<{ ofThesis?: boolean }>()
const rig = useRig()
const navigation = useNavigation()

async function use(name: PositionPreset | null): Promise<void> {
  if (!name) return
  await edit('positions.replace', { sessionId: rig.sessionId, positions: POSITION_PRESETS[name].positions })
  navigation.go('positions')
}
</script>

<template>
  <SelectField
    :model-value="null"
    label="Preset positions"
    layout="stacked"
    :options="optionsOf(POSITION_PRESETS).filter(({ value }) => value.startsWith('thesis') === ofThesis)"
    :disabled="!rig.session"
    help="Replaces the session’s list with a ready one. Positions that have takes stay."
    @update:model-value="use"
  />
</template>
