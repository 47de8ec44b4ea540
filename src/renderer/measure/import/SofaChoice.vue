<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { LIMITS } from '#shared/limits'
import type { SofaChoices } from '#shared/import/offer'
import { nominalIndexOf } from '#shared/import/position-names'
import { describePose } from '#shared/rig/position-presets'
import { useRig } from '../../stores/rig'
import { formatAzimuth, formatNumber } from '../../ui/format'
import { useImport } from './use-import'

const { sofa } = defineProps<{ sofa: SofaChoices }>()
const rig = useRig()
const draft = useImport()

/** Ear height first, and from left to right. */
const speakers = computed(() =>
  sofa.speakers
    .map((direction, index) => ({
      ...direction,
      value: index + 1,
      height: Math.round(direction.elevationDeg),
    }))
    .sort(
      (a, b) => Math.abs(a.height) - Math.abs(b.height) || b.height - a.height || b.azimuthDeg - a.azimuthDeg,
    )
    .map(({ value, azimuthDeg, height, distanceM }) => ({
      value,
      label: `${formatAzimuth(azimuthDeg)}${height ? `, ${formatAzimuth(Math.abs(height))} ${height > 0 ? 'up' : 'down'}` : ''}, ${formatNumber(distanceM, 1, 'm')}, #${value}`,
    })),
)

const labels = computed(() =>
  rig.loudspeakers.length === 2
    ? ['Left loudspeaker', 'Right loudspeaker']
    : rig.loudspeakers.map(({ name }) => name),
)

/** Each is 0 until the loudspeaker has been found in the file. */
const emitters = ref<readonly number[]>([])
watch(
  () => [draft.preview.value?.emitters, labels.value.length],
  () => {
    const known = draft.options.emitters ?? draft.preview.value?.emitters ?? emitters.value
    emitters.value = labels.value.map((_, index) => known[index] ?? 0)
  },
  { immediate: true },
)

function pickSpeaker(index: number, number: number): void {
  emitters.value = emitters.value.with(index, number)
  if (!emitters.value.includes(0)) draft.choose({ emitters: [...emitters.value] })
}

const listed = computed(() => sofa.poses.slice(0, LIMITS.positions))
/** The numbers of the measurements to import, counting from 1. */
const chosen = computed({
  get: () => draft.options.measurements ?? [],
  set: (numbers) => draft.choose({ measurements: numbers.toSorted((a, b) => a - b) }),
})
</script>

<template>
  <PanelSection title="Loudspeakers"
    ><div class="two-columns">
      <SelectField
        v-for="(label, index) in labels"
        :key="index"
        layout="stacked"
        :label
        help="Its azimuth as the head sees it facing forward, positive to the left, and its number in the file."
        :options="speakers"
        :model-value="emitters[index]"
        @update:model-value="pickSpeaker(index, $event)"
      />
    </div>
    <SwitchField
      v-if="draft.preview.value?.places"
      v-model="draft.moveSpeakers"
      label="Move the rig's loudspeakers there"
      :help="`The system “${rig.system.name}” takes these places, for its drawings, report and SOFA exports.`"
    />
  </PanelSection>
  <PanelSection v-if="sofa.poses.length > 1" title="Measurements">
    <template #tools>
      <AppButton variant="quiet" @click="chosen = listed.map((_, index) => index + 1)">All</AppButton>
      <AppButton variant="quiet" @click="chosen = [nominalIndexOf(sofa.poses) + 1]">Centre only</AppButton>
    </template>
    <div class="scroll measurements">
      <SwitchField
        v-for="(pose, index) in listed"
        :key="index"
        v-model="chosen"
        :value="index + 1"
        :label="`${index + 1} · ${describePose(pose)}`"
        :disabled="chosen.length === 1 && chosen[0] === index + 1"
      />
    </div>
    <p v-if="listed.length < sofa.poses.length" class="small muted">
      These are the first {{ listed.length }} of {{ sofa.poses.length }}. The command line imports any.
    </p>
  </PanelSection>
</template>

<style scoped>
.measurements {
  max-height: max(110px, 16vh);
}
</style>
