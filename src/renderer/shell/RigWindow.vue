<script setup lang="ts">
import { computed, provide } from 'vue'
import { widestSystem } from '#shared/rig/systems'
import { labState } from '../lab/client'
import { edit } from '../lab/edit'
import { useSound } from '../lab/sound'
import { PLOT_SUBJECT } from '../plots/use-pins'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { keepPlace } from './keep-place'
import SideBar from './SideBar.vue'
import StepBar from './StepBar.vue'
import { offeredViews, openTab, STEPS, VIEWS } from './steps'

const rig = useRig()
const navigation = useNavigation()
// A short path has no list of systems. It goes on with that of the newest design, or else with all the loudspeakers.
if (!navigation.isLab)
  rig.systemId = rig.rig.designs.at(-1)?.systemId ?? widestSystem(rig.setup, rig.system).id
const [, measure] = STEPS
keepPlace(rig.rig.takes.length > 0 ? offeredViews(measure)[0] : 'setup')
useSound().tellOfReload()

const step = computed(() => STEPS.find(({ views }) => views.includes(openTab())) ?? STEPS[0])
provide(PLOT_SUBJECT, () => step.value.subject?.(rig))
const views = computed(() =>
  offeredViews(step.value).map((name) => ({ value: name, label: VIEWS[name].label })),
)

/** From the Design step on, everything starts from the first position that has an accepted take. */
const standIn = computed(() => {
  const position = rig.measured.at(0)?.position
  return step.value.usesNominal && position !== rig.session?.positions[0] ? position : undefined
})
</script>

<template>
  <div class="window">
    <StepBar :current="step" />
    <SideBar v-if="navigation.isLab" />
    <main class="stack view">
      <SegmentedControl
        v-if="views.length > 1"
        :model-value="openTab()"
        class="views"
        tabs
        :label="`Views of ${step.label}`"
        :options="views"
        @update:model-value="navigation.go"
      />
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
      <component :is="VIEWS[navigation.view].component" :key="`${openTab()} ${rig.sessionId}`" class="grow" />
    </main>
  </div>
</template>

<style scoped>
.window {
  display: grid;
  grid-template: 'top top' auto 'side main' minmax(0, 1fr) / auto minmax(0, 1fr);
  min-width: 980px;
}

.views {
  margin: calc(-1 * var(--gap)) 0 -2px;
}

main {
  grid-area: main;
  padding: var(--gap);
}
</style>
