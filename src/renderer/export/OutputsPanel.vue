<script setup lang="ts">
import { channelSchema } from '#shared/audio-device'
import type { UsedLoudspeaker } from '#shared/rig/loudspeakers'

/** The player's output for each loudspeaker. The model holds, by id, those that the user has set. */
defineProps<{ loudspeakers: readonly UsedLoudspeaker[] }>()
const changed = defineModel<Readonly<Record<string, number>>>({ required: true })
</script>

<template>
  <PanelSection
    title="Outputs"
    folded
    :note="loudspeakers.map(({ id, output }) => changed[id] ?? output).join(', ')"
  >
    <template #tools>
      <AppButton v-if="loudspeakers.some(({ id }) => id in changed)" variant="quiet" @click="changed = {}">
        Reset to the rig’s
      </AppButton>
    </template>
    <NumberField
      v-for="{ id, name, output } in loudspeakers"
      :key="id"
      :label="name"
      help="The player's output that feeds this loudspeaker. It starts as in the rig, which a change here leaves alone."
      unit=""
      integer
      :min="1"
      :max="channelSchema.maxValue ?? Infinity"
      :model-value="changed[id] ?? output"
      @update:model-value="changed = { ...changed, [id]: $event }"
    />
  </PanelSection>
</template>
