<script setup lang="ts">
import { BookOpen, Check, ChevronsUpDown, TriangleAlert } from '@lucide/vue'
import { computed, ref } from 'vue'
import type { Goal } from '#shared/rig/setup'
import { widestSystem } from '#shared/rig/systems'
import icon from '../icon.svg'
import { edit } from '../lab/edit'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'
import { GOALS } from './goals'
import { offeredViews, PAPERS, type Step, STEPS } from './steps'

defineProps<{ current: Step }>()
const rig = useRig()
const navigation = useNavigation()
const steps = computed(() => STEPS.filter((step) => offeredViews(step).length > 0))
const showsDamage = ref(false)

function choosePath(goal: Goal): void {
  if (goal !== 'lab' && !rig.design) rig.systemId = widestSystem(rig.setup, rig.system).id
  void edit('setup.update', { goal })
}
</script>

<template>
  <header class="row">
    <button
      class="row rig"
      data-help="Closes this rig, to open another or to make a new one."
      @click="edit('rigs.close', {})"
    >
      <img :src="icon" alt="Switch rig:" width="24" height="24" />
      <span class="grow ellipsis" :title="rig.setup.name">{{ rig.setup.name }}</span>
      <ChevronsUpDown :size="14" class="muted" />
    </button>
    <nav class="row grow" aria-label="Steps">
      <button
        v-for="(step, index) in steps"
        :key="step.label"
        class="row"
        :class="{ aside: step === PAPERS }"
        :aria-current="step === current ? 'step' : undefined"
        @click="navigation.go(offeredViews(step)[0])"
      >
        <BookOpen v-if="step === PAPERS" :size="16" />
        <span v-else-if="step.isDone?.(rig)" class="mark done" title="Done" aria-hidden="true"
          ><Check :size="12" :stroke-width="3"
        /></span>
        <span v-else class="mark" aria-hidden="true">{{ index + 1 }}</span>
        {{ step.label }}
      </button>
    </nav>
    <AppButton
      v-if="rig.rig.damage.length > 0"
      class="damage"
      :icon="TriangleAlert"
      :label="`Damaged files (${rig.rig.damage.length})`"
      @click="showsDamage = true"
    />
    <AppBadge
      v-if="rig.simulated || rig.simulatedData"
      tone="simulated"
      data-help="A model of a head and a space stands in for hardware. None of this was measured in a real one."
    >
      {{ rig.simulated ? 'Simulated device' : 'Simulated data' }}
    </AppBadge>
    <SelectField
      :model-value="navigation.goal"
      label="What you want"
      layout="bare"
      help="Chooses which steps and views the window shows. The rig and its results stay as they are."
      :options="optionsOf(GOALS)"
      @update:model-value="choosePath"
    />
    <ModalDialog v-if="showsDamage" title="Damaged files" @close="showsDamage = false">
      <p class="muted">Each costs at most the record that it belongs to.</p>
      <MessageBox v-for="sentence in rig.rig.damage" :key="sentence" severity="warning" :text="sentence" />
    </ModalDialog>
  </header>
</template>

<style scoped>
header {
  grid-area: top;
  height: 44px;
  padding-right: var(--gap);
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}

.rig {
  align-self: stretch;
  width: var(--sidebar-width);
  padding: 0 10px;
  border-right: 1px solid var(--line);
  font-weight: 600;
  text-align: left;
}

nav.row {
  gap: 0;
  min-width: max-content;
}

nav button {
  gap: 7px;
  height: 30px;
  padding: 0 12px 0 7px;
  border-radius: 15px;
  color: var(--muted);
  font-weight: 500;
}

.aside {
  margin-left: auto;
}

header .damage {
  color: var(--warning);
}

button:hover {
  background: var(--hover);
}

nav button[aria-current] {
  background: var(--accent-soft);
  color: var(--accent);
}

.mark {
  display: grid;
  place-items: center;
  width: 18px;
  height: 18px;
  border: 1px solid currentColor;
  border-radius: 50%;
  font-size: 11px;
}

.done {
  border: 0;
  background: var(--good);
  color: var(--panel);
}
</style>
