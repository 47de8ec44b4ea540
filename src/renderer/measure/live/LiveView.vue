<script setup lang="ts">
import { AudioLines, Square, Volume2 } from '@lucide/vue'
import { computed, reactive, watch } from 'vue'
import { SIMULATED_REACH } from '#shared/api/live'
import { measuredPositions } from '#shared/rig/queries'
import { useSound } from '../../lab/sound'
import { useAction } from '../../lab/use-action'
import { useNavigation } from '../../stores/navigation'
import { selection, useRig } from '../../stores/rig'
import { optionsByName } from '../../ui/field'
import { useShortcuts } from '../../ui/use-shortcuts'
import CalibratorPanel from './CalibratorPanel.vue'
import LiveSpectrum from './LiveSpectrum.vue'
import SeatingCard from './SeatingCard.vue'

const OFFSET_FIELDS = [
  { key: 'yM', label: 'Left', unit: 'mm', scale: 1000, reach: SIMULATED_REACH.metres },
  { key: 'xM', label: 'Forward', unit: 'mm', scale: 1000, reach: SIMULATED_REACH.metres },
  { key: 'yawDeg', label: 'Turned left', unit: '°', scale: 1, reach: SIMULATED_REACH.degrees },
] as const

const rig = useRig()
const sound = useSound()
const navigation = useNavigation()
const listening = useAction('live.watch')
const chirps = useAction('live.watch', { sound: true })
const error = computed(() => chirps.error ?? listening.error)

/** Every session's measured positions, with the design's nominal take first. */
const takes = computed(() => {
  const all = rig.rig.sessions.toReversed().flatMap((session) =>
    measuredPositions(rig.rig, session, rig.systemId).map(({ position, take }) => ({
      id: take.id,
      name: rig.rig.sessions.length > 1 ? `${position.name}, ${session.name}` : position.name,
    })),
  )
  const nominal = all.filter(({ id }) => id === rig.design?.sources[0].takeId)
  return [...new Set([...nominal, ...all])]
})
const takeId = selection(() => takes.value, 0)
const simulatedOffset = reactive({ xM: 0, yM: 0, yawDeg: 0 })
const request = computed(() => ({
  systemId: rig.systemId,
  seating: {
    takeId: takeId.value,
    designId: rig.design?.id ?? null,
    simulatedOffset: { ...simulatedOffset },
  },
}))

function toggleChirps(): void {
  if (chirps.busy) chirps.cancel()
  else if (rig.setup.device && takeId.value) void chirps.run(request.value)
}
useShortcuts({ ' ': toggleChirps })

function listen(): void {
  if (rig.setup.device && !sound.playing) void listening.run({ systemId: rig.systemId, seating: null })
  else listening.reset()
}
watch(() => JSON.stringify([rig.setup.device, rig.setup.ears, sound.playing]), listen, { immediate: true })

// Another system means other loudspeakers, which must not start to sound unasked.
watch(() => rig.systemId, chirps.reset)
watch(
  () => JSON.stringify(request.value.seating),
  () => chirps.busy && chirps.run(request.value),
)
</script>

<template>
  <EmptyState v-if="!rig.setup.device" title="There is no audio device yet" :icon="AudioLines">
    The live view shows what the ears hear, and helps to put the head back where it was.
    <template #actions>
      <AppButton variant="primary" @click="navigation.go('setup')">Choose a device</AppButton>
    </template>
  </EmptyState>
  <ViewLayout v-else>
    <template #side>
      <PanelSection title="Seating">
        <p v-if="takes.length === 0" class="small muted">
          Once a position is measured, chirps can guide the head back to it.
        </p>
        <template v-else>
          <SelectField
            v-model="takeId"
            label="Stored take"
            layout="stacked"
            :options="optionsByName(takes)"
            help="The take whose head position is to be found again. It may be of any session."
          />
          <SelectField
            v-if="rig.designs.length > 0"
            v-model="rig.designId"
            label="Design"
            layout="stacked"
            :options="optionsByName(rig.designs)"
            help="The design whose separation is predicted for where the head is now."
          />
        </template>
      </PanelSection>
      <PanelSection v-if="rig.simulated && takes.length > 0" title="Simulated head">
        <NumberField
          v-for="{ key, scale, reach, ...field } in OFFSET_FIELDS"
          :key
          v-bind="field"
          :model-value="scale * simulatedOffset[key]"
          :min="-scale * reach"
          :max="scale * reach"
          help="Moves the simulated head away from the stored take's position."
          @update:model-value="simulatedOffset[key] = $event / scale"
        />
      </PanelSection>
      <CalibratorPanel v-if="!rig.simulated" :report="listening.report" />
    </template>
    <template v-if="takes.length > 0" #foot>
      <AppButton
        :variant="chirps.busy ? 'danger' : 'primary'"
        :icon="chirps.busy ? Square : Volume2"
        shortcut="Space"
        data-help="Plays a chirp on each loudspeaker of the stored take in turn, 10 dB below the sweeps, until it is stopped."
        @click="toggleChirps"
        >{{ chirps.busy ? 'Stop the chirps' : 'Start the chirps' }}</AppButton
      >
    </template>

    <MessageBox v-if="error" severity="error">
      {{ error }}
      <template v-if="listening.error" #actions><AppButton @click="listen">Try again</AppButton></template>
    </MessageBox>
    <SeatingCard v-if="chirps.busy" :seating="chirps.report?.seating ?? 'waiting'" />
    <LiveSpectrum
      :report="() => chirps.report ?? listening.report"
      :empty="
        sound.playing && !chirps.busy ? 'Something else is using the device.' : 'Nothing has come in yet.'
      "
    />
  </ViewLayout>
</template>
