<script setup lang="ts">
import { computed, ref } from 'vue'
import { useRig } from '../../stores/rig'
import { vKeepInView } from '../../ui/keep-in-view'
import { useShortcuts } from '../../ui/use-shortcuts'
import { useFilterChoice } from './filter-choice'
import ListenerSelect from './ListenerSelect.vue'
import RenderDialog from './RenderDialog.vue'

const DIGITS = 10

const choice = useFilterChoice()
const rig = useRig()
const design = computed(() => rig.designs.find(({ id }) => id === choice.id))
const isRendering = ref(false)

const choose = (index: number): string => (choice.id = choice.choices.at(index)?.id ?? choice.id)
useShortcuts(Object.fromEntries(Array.from({ length: DIGITS }, (_, index) => [index, () => choose(index)])))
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
    <ListenerSelect />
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
        class="row"
      >
        <input v-model="choice.id" type="radio" name="filters" :value="each.id" />
        <span class="ellipsis name" :title="each.name">{{ each.name }}</span>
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
label {
  padding: 6px 8px;
  border-radius: var(--radius);
  cursor: pointer;
}

label:hover {
  background: var(--hover);
}

label:has(:checked) {
  background: var(--accent-soft);
}

.name {
  font-weight: 500;
}

kbd {
  flex: 0 0 19px;
  text-align: center;
  border: 1px solid var(--line-strong);
  border-radius: 4px;
  font-family: inherit;
}
</style>
