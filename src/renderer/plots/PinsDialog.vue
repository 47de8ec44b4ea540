<script setup lang="ts">
import { Pin, Trash2 } from '@lucide/vue'
import { computed, ref } from 'vue'
import { edit, trash } from '../lab/edit'
import { useRig } from '../stores/rig'
import { differenceOf } from './difference'
import type { Axis, Trace } from './trace'
import type { Pins } from './use-pins'

/** Pins a plot's traces, chooses the pins that it shows, and takes the difference of two traces. */
const { pins, own, drawn, x, y, simulated } = defineProps<{
  pins: Pins
  /** The plot's own traces, unsmoothed, so that a pin can follow the smoothing of any plot. */
  own: readonly Trace[]
  /** Every trace as it is drawn, the pins too. */
  drawn: readonly Trace[]
  x: Axis
  y: Axis
  simulated: boolean
}>()
const emit = defineEmits<{ close: [] }>()

const rig = useRig()
const curves = computed(() =>
  x.unit === 'Hz' && y.unit === 'dB'
    ? rig.rig.curves.map(({ name, points }): Trace => ({
        label: name,
        colour: 'muted',
        smoothing: 'none',
        x: points.map(([hz]) => hz),
        y: points.map(([, db]) => db),
      }))
    : [],
)

const options = computed(() => drawn.map(({ label }, value) => ({ value, label })))
const [firstIndex, chosenSecondIndex] = [ref(0), ref<number | null>(null)]
const secondIndex = computed({
  get: () => chosenSecondIndex.value ?? drawn.length - 1,
  set: (index) => (chosenSecondIndex.value = index),
})

/** A pin holds one curve, and a ratio is smoothed from several, so it is kept as it is drawn. */
function pinOwn(trace: Trace): void {
  const kept: Trace = trace.ratio ? { ...drawn[own.indexOf(trace)], smoothing: 'none' } : trace
  pins.add(kept, { simulated })
}

function pinDifference(): void {
  const [first, second] = [drawn.at(firstIndex.value), drawn.at(secondIndex.value)]
  // The new pin comes last, and must not take the place of the trace that was subtracted.
  chosenSecondIndex.value = secondIndex.value
  if (first && second)
    pins.add(differenceOf(first, second, x, y), { simulated: simulated || pins.anySimulated, isNamed: true })
}
</script>

<template>
  <ModalDialog title="Pins" @close="emit('close')">
    <p class="muted">
      A pin is a copy of a trace, kept with the rig. It stays in the plot when you go to another position,
      design, system or session.
    </p>
    <div class="row wrap offers scroll" role="group" aria-label="Traces to pin">
      <AppButton v-for="trace in own" :key="trace.label" :icon="Pin" @click="pinOwn(trace)">
        <span class="ellipsis">{{ trace.label }}</span>
      </AppButton>
      <AppButton
        v-for="trace in curves"
        :key="trace.label"
        :icon="Pin"
        @click="pins.add(trace, { simulated: false, isNamed: true })"
      >
        <span class="ellipsis">Curve “{{ trace.label }}”</span>
      </AppButton>
    </div>
    <section v-if="pins.available.length > 0" class="stack" aria-label="Pinned">
      <h3>Show in this plot</h3>
      <div class="stack scroll pinned">
        <div v-for="pin in pins.available" :key="pin.id" class="row" :title="pin.origin">
          <input
            type="checkbox"
            :aria-label="`Show ${pin.name}`"
            :checked="pins.isShown(pin)"
            @change="pins.show(pin, !pins.isShown(pin))"
          />
          <TextField
            class="grow"
            layout="bare"
            label="Name of the pin"
            :help="`From ${pin.origin}`"
            :model-value="pin.name"
            @update:model-value="edit('pins.update', { id: pin.id, name: $event })"
          />
          <AppBadge v-if="pin.simulated" tone="simulated">Simulated</AppBadge>
          <AppButton
            :icon="Trash2"
            :label="`Delete ${pin.name}`"
            @click="trash('trash.record', { collection: 'pins', id: pin.id })"
          />
        </div>
      </div>
    </section>
    <section v-if="drawn.length > 1" class="stack" aria-label="Difference">
      <h3>Difference of two traces, as they are drawn</h3>
      <div class="row">
        <SelectField v-model="firstIndex" class="grow" layout="bare" label="First trace" :options />
        <span aria-hidden="true">−</span>
        <SelectField v-model="secondIndex" class="grow" layout="bare" label="Trace to subtract" :options />
        <AppButton :icon="Pin" :disabled="firstIndex === secondIndex" @click="pinDifference"
          >Pin the difference</AppButton
        >
      </div>
    </section>
  </ModalDialog>
</template>

<style scoped>
.offers {
  max-height: 140px;
}

.offers button {
  max-width: 100%;
}

.pinned {
  gap: 4px;
  max-height: 200px;
  padding: 2px;
}
</style>
