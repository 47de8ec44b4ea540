<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import type { Study } from '#shared/rig/study'
import { useAction } from '../../lab/use-action'
import { optionsByPlace } from '../../ui/field'
import DirectionRing from './DirectionRing.vue'

const { study } = defineProps<{ study: Study }>()
const audition = useAction('studies.audition', { sound: true })
const trial = ref({ system: 0, stimulus: 0, direction: 0 })
const empty = computed(() => study.plan.systems.length === 0 || study.plan.stimuli.length === 0)

watch(
  [() => study.plan.systems.length, () => study.plan.stimuli.length],
  () => (trial.value = { system: 0, stimulus: 0, direction: 0 }),
)

function play(direction: number): void {
  trial.value.direction = direction
  void audition.run({ id: study.id, ...trial.value })
}
</script>

<template>
  <section class="card padded stack grow" aria-label="Try the sounds">
    <div class="row">
      <SelectField
        v-model="trial.system"
        class="grow"
        label="System to try"
        help="The loudspeakers and filters that a click on the ring plays through."
        layout="bare"
        :options="optionsByPlace(study.plan.systems)"
      />
      <SelectField
        v-model="trial.stimulus"
        class="grow"
        label="Stimulus to try"
        help="The sound that a click on the ring plays."
        layout="bare"
        :options="optionsByPlace(study.plan.stimuli)"
      />
    </div>
    <p class="muted" role="status">
      <template v-if="empty">Add at least one system and one stimulus.</template>
      <template v-else-if="audition.report && audition.report.fraction < 1"
        >{{ audition.report.message }}: {{ Math.round(100 * audition.report.fraction) }} %</template
      >
      <template v-else-if="audition.busy">Playing. Esc stops the sound.</template>
      <template v-else
        >Click a direction to hear that trial. Set the level this way before the first participant.</template
      >
    </p>
    <MessageBox severity="error" :text="audition.error" />
    <DirectionRing
      :azimuths-deg="study.plan.azimuthsDeg"
      :waiting="empty"
      :marked="audition.busy ? trial.direction : null"
      @choose="play"
    />
  </section>
</template>
