<script setup lang="ts">
import { computed, provide } from 'vue'
import { labState } from '../lab/client'
import { edit } from '../lab/edit'
import { useSound } from '../lab/sound'
import { PLOT_SUBJECT } from '../plots/use-pins'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import AppButton from '../ui/AppButton.vue'
import MessageBox from '../ui/MessageBox.vue'
import SegmentedControl from '../ui/SegmentedControl.vue'
import { keepPlace } from './keep-place'
import SideBar from './SideBar.vue'
import StatusBar from './StatusBar.vue'
import StepBar from './StepBar.vue'
import { STEPS, VIEWS } from './steps'

const rig = useRig()
const navigation = useNavigation()
keepPlace(rig.rig.takes.length > 0 ? 'wizard' : 'setup')
useSound().tellOfReload()

const step = computed(() => STEPS.find(({ views }) => views.includes(navigation.view)) ?? STEPS[0])
provide(PLOT_SUBJECT, () => step.value.subject?.(rig))
const views = computed(() =>
  step.value.views
    .filter((name) => name === navigation.view || (VIEWS[name].applies?.(rig) ?? true))
    .map((name) => ({ value: name, label: VIEWS[name].label })),
)

/** From the Design step on, everything starts from the first position that has an accepted take. */
const standIn = computed(() => {
  const position = rig.measured.at(0)?.position
  return step.value.usesNominal && position !== rig.session?.positions[0] ? position : undefined
})
</script>

<template>
  <div class="window">
    <SideBar />
    <header>
      <StepBar :current="step" />
      <SegmentedControl
        v-if="views.length > 1"
        v-model="navigation.view"
        class="views"
        tabs
        :label="`Views of ${step.label}`"
        :options="views"
      />
    </header>
    <main>
      <h1 class="visually-hidden">{{ step.label }}: {{ VIEWS[navigation.view].label }}</h1>
      <MessageBox v-if="labState?.unsavedTakes" severity="error">
        A take could not be written to the disk, and waits in memory. Free some space or make the rig's folder
        writable.
        <template #actions>
          <AppButton variant="primary" @click="edit('takes.storeUnsaved', {})">Store it now</AppButton>
          <AppButton @click="edit('takes.discardUnsaved', {})">Discard it</AppButton>
        </template>
      </MessageBox>
      <MessageBox v-if="standIn" severity="warning">
        The nominal position has no accepted take, so “{{ standIn.name }}” stands in for it.
      </MessageBox>
      <component :is="VIEWS[navigation.view].component" :key="rig.sessionId" class="grow" />
    </main>
    <StatusBar />
  </div>
</template>

<style scoped>
.window {
  display: grid;
  grid-template:
    'side top' auto 'side main' minmax(0, 1fr) 'status status' auto / clamp(188px, 13vw, 280px)
    minmax(0, 1fr);
  min-width: 980px;
  height: 100%;
}

header {
  grid-area: top;
}

.views {
  margin: 0 var(--gap) -2px;
}

main {
  display: flex;
  flex-direction: column;
  grid-area: main;
  gap: var(--gap);
  padding: var(--gap);
}
</style>
