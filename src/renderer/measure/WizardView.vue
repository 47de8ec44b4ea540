<script setup lang="ts">
import { ArrowRight, Check, FolderPlus, Play, RotateCcw } from '@lucide/vue'
import { computed, ref, toRefs, useTemplateRef, watch } from 'vue'
import { sweepSettings } from '#shared/measurement/stimulus'
import { describePose, POSITION_PRESETS } from '#shared/rig/position-presets'
import { whyNotCombined } from '#shared/rig/systems'
import { edit } from '../lab/edit'
import { useAction } from '../lab/use-action'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'
import { vKeepInView } from '../ui/keep-in-view'
import { useShortcuts } from '../ui/use-shortcuts'
import PlacementCard from '../parts/PlacementCard.vue'
import PlacesPrompt from '../parts/PlacesPrompt.vue'
import PresetPositions from '../parts/PresetPositions.vue'
import TopView from '../ui/TopView.vue'
import InspectPlots, { type InspectPage } from './inspect/InspectPlots.vue'
import PositionEditor from './PositionEditor.vue'
import SessionPanel from './SessionPanel.vue'
import TakeResult from './TakeResult.vue'
import { type Stop, useWizard } from './use-wizard'

const PAGES = optionsOf({
  take: 'Take',
  frequency: 'Frequency',
  time: 'Time and gate',
  phase: 'Phase',
  recording: 'Recording',
})

const rig = useRig()
const navigation = useNavigation()
/** It measures the head positions, or as the reference the loudspeakers alone, with the head away. */
const kind = navigation.view === 'reference' ? 'reference' : 'plant'
const wizard = useWizard(kind)
const { stops, stop, stopId, allSystems, swept } = toRefs(wizard)
const measurement = useAction('takes.measure', { sound: true })
const take = computed(() => wizard.stop?.take)
const isEditing = computed(() => navigation.view === 'positions' || !wizard.stop)
watch([stopId, () => wizard.swept.id], measurement.reset)

const side = useTemplateRef('side')
const inspected = ref<InspectPage>('frequency')
const page = computed({
  get: () => (navigation.view === 'inspect' ? inspected.value : 'take'),
  set(chosen) {
    if (chosen !== 'take') inspected.value = chosen
    navigation.go(chosen === 'take' ? 'wizard' : 'inspect')
  },
})
const hasPages = computed(() => kind === 'plant' && (navigation.isLab || page.value !== 'take'))
const isAwaitingUser = computed(() => !measurement.busy && !isEditing.value && page.value === 'take')

const isOnlyTake = computed(() => wizard.stop === wizard.stops[0] && rig.measured.length <= 1)
const isLastTake = computed(() =>
  wizard.stops.every((each) => each === wizard.stop || markOf(each)?.text === 'done'),
)
/** A short path goes on to Design after its first take, unless the user asks for more, and after its last. */
const leadsOn = computed(
  () => kind === 'plant' && !navigation.isLab && (isOnlyTake.value || isLastTake.value),
)
/** One position has a take, and more are waiting. */
const isGoodStart = computed(() => {
  if (leadsOn.value) return !isLastTake.value && take.value && take.value.status !== 'failed'
  return kind === 'plant' && rig.measured.length === 1 && wizard.next && take.value?.status !== 'pending'
})
const proceedLabel = computed(() => {
  if (take.value?.status === 'pending') return leadsOn.value ? 'Accept and design' : 'Accept'
  return wizard.next && !leadsOn.value ? 'Next' : 'Go on'
})

function start(): void {
  if (!rig.setup.device || !isAwaitingUser.value) return
  const place = { sessionId: rig.sessionId, systemId: wizard.swept.id, positionId: wizard.stopId }
  void measurement.run({ ...place, kind, designId: null })
}

/** Accepts the take if it waits for that, and moves to Design or to whatever is still to do. */
async function proceed(toDesign = leadsOn.value): Promise<void> {
  const shown = take.value
  if (!shown || shown.status === 'failed' || !isAwaitingUser.value) return
  if (shown.status === 'pending') await edit('takes.accept', { id: shown.id })
  if (take.value?.status !== 'accepted') return
  if (toDesign || (shown.status === 'accepted' && !wizard.next)) navigation.go('filters')
  else wizard.goOn()
}

useShortcuts({ ' ': start, Enter: proceed })

function markOf({ take, moves, isDone }: Stop): { text: string; tone: 'good' | 'warning' | 'error' } | null {
  if (take?.status === 'pending') return { text: 'to decide', tone: 'warning' }
  if (moves.length > 0) return { text: 'out of date', tone: 'warning' }
  if (isDone) return { text: 'done', tone: 'good' }
  return take?.status === 'failed' ? { text: 'failed', tone: 'error' } : null
}

const instructionAt = (position: Stop): string =>
  kind === 'reference'
    ? `Take the head away, and put the microphone of input ${rig.setup.reference.input} where its centre was.`
    : `Head ${describePose(position)}.`
</script>

<template>
  <EmptyState v-if="!rig.session" title="This rig has no session" :icon="FolderPlus">
    A session holds one day's head positions and their takes.
    <template #actions>
      <AppButton
        variant="primary"
        @click="edit('sessions.create', { positions: POSITION_PRESETS.centre.positions })"
        >Start a session</AppButton
      >
    </template>
  </EmptyState>
  <ViewLayout v-else :side-width-px="264">
    <template #side>
      <PanelSection v-if="kind === 'reference'" title="With the head away">
        <p class="muted">
          This is Møller’s reference: one microphone hears each loudspeaker where the head’s centre was. Only
          the symmetric method uses it, to tell the loudspeaker’s response from the head’s.
        </p>
      </PanelSection>
      <PanelSection v-else-if="isEditing" title="Head positions">
        <PresetPositions />
        <TopView
          v-if="stop"
          class="drawing"
          :pose="stop"
          :other-poses="rig.session.positions.filter(({ id }) => id !== stopId)"
        />
      </PanelSection>
      <PanelSection v-else title="Head positions">
        <template #tools>
          <AppButton
            variant="quiet"
            aria-label="Edit positions and takes"
            :disabled="measurement.busy"
            @click="navigation.go('positions')"
            >Edit</AppButton
          >
        </template>
        <div>
          <button
            v-for="each in stops"
            :key="each.id"
            v-keep-in-view="each === stop"
            class="row list-item"
            :aria-pressed="each === stop"
            :disabled="measurement.busy"
            @click="stopId = each.id"
          >
            <span class="grow ellipsis" :title="each.name">{{ each.name }}</span>
            <AppBadge v-if="markOf(each)" :tone="markOf(each)?.tone">{{ markOf(each)?.text }}</AppBadge>
          </button>
        </div>
      </PanelSection>
      <div v-if="page !== 'take'" ref="side" class="inspection" />
      <SessionPanel :session="rig.session" :disabled="measurement.busy" />
      <PanelSection
        title="Sweeps"
        folded
        :note="`${rig.setup.sweep.averages} × ${rig.setup.sweep.sweepSeconds} s`"
      >
        <SettingsForm
          :model-value="rig.setup.sweep"
          :schema="sweepSettings"
          :disabled="measurement.busy"
          @update:model-value="edit('setup.update', { sweep: $event })"
        />
        <SwitchField
          v-if="rig.setup.systems.length > 1"
          v-model="allSystems"
          label="Every system at each position"
          :disabled="measurement.busy"
          help="Measures all systems before the head is moved, in one take wherever a system has all their loudspeakers. Off, only the selected system plays."
        />
      </PanelSection>
    </template>
    <template v-if="isEditing && stop" #foot>
      <AppButton variant="primary" :icon="Check" @click="navigation.go('wizard')"
        >Back to the sweeps</AppButton
      >
    </template>

    <SegmentedControl
      v-if="hasPages && !isEditing && !measurement.busy"
      v-model="page"
      label="Plots"
      :options="PAGES"
    />
    <PositionEditor v-if="isEditing || !stop" v-model="stopId" />
    <InspectPlots v-else-if="page !== 'take'" :position="stop" :page :side />
    <template v-else>
      <MessageBox severity="error" :text="measurement.error" />
      <template v-if="!measurement.busy">
        <MessageBox v-if="!take" :text="whyNotCombined(rig.rig, rig.session, swept)" />
        <MessageBox v-if="stop.moves.length > 0" severity="warning"
          >This take is out of date. {{ stop.moves.join(' ') }}</MessageBox
        >
        <PlacesPrompt :take />
        <MessageBox v-if="isGoodStart">
          One take is a good start. The other positions add a little, most of all in a car.
          <template #actions>
            <AppButton v-if="leadsOn" @click="proceed(false)">Measure them too</AppButton>
            <AppButton v-else @click="navigation.go('filters')">Design now</AppButton>
          </template>
        </MessageBox>
      </template>
      <TakeResult v-if="take && !measurement.busy" :take :title="`${stop.name} · ${swept.name}`">
        <AppButton
          large
          :variant="take.status === 'failed' ? 'primary' : 'normal'"
          :icon="RotateCcw"
          shortcut="Space"
          :disabled="!rig.setup.device"
          @click="start"
          >Retake</AppButton
        >
        <AppButton
          v-if="take.status !== 'failed'"
          large
          variant="primary"
          :icon="ArrowRight"
          shortcut="Enter"
          @click="proceed()"
          >{{ proceedLabel }}</AppButton
        >
      </TakeResult>
      <PlacementCard
        v-else
        :position="stop"
        :name="stop.name"
        :instruction="instructionAt(stop)"
        :system="swept"
        :measurement
        :is-reference="kind === 'reference'"
      >
        <template v-if="rig.setup.device">
          <AppButton large variant="primary" :icon="Play" shortcut="Space" @click="start"
            >Start the sweeps</AppButton
          >
          <p class="muted">
            {{
              rig.simulated
                ? 'The simulator moves its own head, and makes no sound.'
                : 'Esc stops the sound at any time.'
            }}
            <template v-if="swept.levelDb === null"
              >A level check comes first: it reads the noise floor and ramps up from a whisper.</template
            >
          </p>
        </template>
        <MessageBox v-else>
          This rig has no audio device yet.
          <template #actions><AppButton @click="navigation.go('setup')">Choose one</AppButton></template>
        </MessageBox>
      </PlacementCard>
    </template>
  </ViewLayout>
</template>

<style scoped>
.drawing {
  height: 210px;
}

.inspection:not(:empty) {
  border-block: 1px solid var(--line);
}
</style>
