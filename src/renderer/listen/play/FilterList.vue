<script setup lang="ts">
import { computed, ref } from 'vue'
import { designsByListener } from '#shared/rig/listeners'
import { useRig } from '../../stores/rig'
import { vKeepInView } from '../../ui/keep-in-view'
import { useShortcuts } from '../../ui/use-shortcuts'
import { useFilterChoice } from './filter-choice'
import RenderDialog from './RenderDialog.vue'

const DIGITS = 10

const choice = useFilterChoice()
const rig = useRig()
const design = computed(() => rig.designs.find(({ id }) => id === choice.id))
const isRendering = ref(false)

const choose = (index: number): string => (choice.id = choice.choices.at(index)?.id ?? choice.id)
useShortcuts(Object.fromEntries(Array.from({ length: DIGITS }, (_, index) => [index, () => choose(index)])))

// Another system is another stream, so a listener's design for this one comes first.
const byListener = computed(() => new Map([...designsByListener(rig.rig), ...designsByListener(rig)]))
const listeners = computed(() => [...byListener.value.keys()])

function chooseListener(listener: string | null): void {
  const own = byListener.value.get(listener)
  if (!own) return
  rig.selectDesign(own.id)
  choice.id = own.id
}
</script>

<template>
  <section class="card stack padded">
    <div class="row">
      <h2 class="grow">Filters</h2>
      <AppButton
        :disabled="!design"
        data-help="Saves a sound as the loudspeakers should play it through the chosen design."
        @click="isRendering = true"
        >Render a file</AppButton
      >
    </div>
    <SelectField
      v-if="listeners.some((name) => name !== null)"
      :model-value="rig.design?.person ?? null"
      label="Listener"
      help="Switches to the newest design from this person’s own ears, also while the sound is on."
      :options="listeners.map((value) => ({ value, label: value ?? 'Anyone' }))"
      @update:model-value="chooseListener"
    />
    <div
      class="scroll"
      role="radiogroup"
      aria-label="Filters"
      data-help="The filters that you hear, matched in level and delay. The digit keys switch between them while the sound is on, and the draft follows each setting that you change in Design."
    >
      <label
        v-for="(each, index) in choice.choices"
        :key="each.id"
        v-keep-in-view="each.id === choice.id"
        class="row list-item"
      >
        <input v-model="choice.id" type="radio" name="filters" :value="each.id" />
        <span class="ellipsis" :title="each.name">{{ each.name }}</span>
        <span class="grow ellipsis muted small" :title="each.note">{{ each.note }}</span>
        <AppBadge v-if="each.warning" tone="warning" :title="each.warning" :data-help="each.warning"
          >warning</AppBadge
        >
        <AppBadge v-if="each.simulated" tone="simulated">simulated</AppBadge>
        <kbd v-if="index < DIGITS" class="muted small" aria-hidden="true">{{ index }}</kbd>
      </label>
    </div>
    <RenderDialog v-if="isRendering && design" :design @close="isRendering = false" />
  </section>
</template>

<style scoped>
kbd {
  flex: 0 0 19px;
  text-align: center;
  border: 1px solid var(--line-strong);
  border-radius: 4px;
  font-family: inherit;
}
</style>
