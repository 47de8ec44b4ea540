<script setup lang="ts">
import { ArrowRight, Check, MapPin, Play, RotateCcw } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { sweepSettings } from '#shared/measurement/stimulus'
import { describePose } from '#shared/rig/position-presets'
import { whyNotCombined } from '#shared/rig/systems'
import { edit } from '../lab/edit'
import { useAction } from '../lab/use-action'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import AppBadge from '../ui/AppBadge.vue'
import AppButton from '../ui/AppButton.vue'
import EmptyState from '../ui/EmptyState.vue'
import { vKeepInView } from '../ui/keep-in-view'
import MessageBox from '../ui/MessageBox.vue'
import PanelSection from '../ui/PanelSection.vue'
import SettingsForm from '../ui/SettingsForm.vue'
import SwitchField from '../ui/SwitchField.vue'
import { useShortcuts } from '../ui/use-shortcuts'
import ViewLayout from '../ui/ViewLayout.vue'
import PlacementCard from '../parts/PlacementCard.vue'
import TakeProgress from '../parts/TakeProgress.vue'
import AirTemperature from './AirTemperature.vue'
import PlacesDialog from './PlacesDialog.vue'
import PlacesPrompt from './PlacesPrompt.vue'
import TakeResult from './TakeResult.vue'
import { type Stop, useWizard } from './use-wizard'

const rig = useRig()
const navigation = useNavigation()
const { stops, stop, stopKey, allSystems, swept, takeAt, isDone, movesAt, next, goOn } = useWizard()
const measurement = useAction('takes.measure', { sound: true })
const take = computed(() => stop.value && takeAt(stop.value, swept.value.id))
const moves = computed(() => (stop.value ? movesAt(stop.value) : []))
const notCombined = computed(() => rig.session && whyNotCombined(rig.rig, rig.session, swept.value))
const isPlacing = ref(false)
/** The nominal position alone has been measured, and more are waiting. */
const isGoodStart = computed(
  () => rig.measured.length === 1 && next.value && take.value?.status !== 'pending',
)
watch([stopKey, () => swept.value.id], measurement.reset)

function start(): void {
  if (!stop.value || !rig.setup.device || measurement.busy) return
  const { kind, position } = stop.value
  void measurement.run({
    sessionId: rig.sessionId,
    systemId: swept.value.id,
    positionId: position.id,
    kind,
    designId: null,
  })
}

/** Accepts the take if it waits for that, and moves to whatever is still to do. */
async function proceed(): Promise<void> {
  const shown = take.value
  if (!shown || shown.status === 'failed' || measurement.busy) return
  if (shown.status === 'pending') await edit('takes.accept', { id: shown.id })
  else if (!next.value) navigation.go('inspect')
  if (take.value?.status === 'accepted') goOn()
}

useShortcuts({ ' ': start, Enter: proceed })

function markOf(each: Stop): { text: string; tone: 'good' | 'warning' | 'error' | 'neutral' } | null {
  const status = takeAt(each, swept.value.id)?.status
  if (status === 'pending') return { text: 'to decide', tone: 'warning' }
  if (movesAt(each).length > 0) return { text: 'out of date', tone: 'warning' }
  if (isDone(each, swept.value.id)) return { text: 'done', tone: 'good' }
  if (status === 'failed') return { text: 'failed', tone: 'error' }
  return each.kind === 'reference' ? { text: 'optional', tone: 'neutral' } : null
}

const instruction = computed(() =>
  stop.value?.kind === 'reference'
    ? `Take the head away, and put the microphone of input ${rig.setup.reference.input} where its centre was.`
    : `Head ${stop.value ? describePose(stop.value.position) : ''}.`,
)
</script>

<template>
  <EmptyState v-if="!stop" title="There are no head positions" :icon="MapPin">
    A session is a list of places for the head.
    <template #actions
      ><AppButton variant="primary" @click="navigation.go('positions')">Choose positions</AppButton></template
    >
  </EmptyState>
  <ViewLayout v-else :side-width-px="250">
    <template #side>
      <PanelSection title="Head positions">
        <template #tools
          ><AppButton variant="quiet" @click="navigation.go('positions')">Edit</AppButton></template
        >
        <div>
          <button
            v-for="each in stops"
            :key="each.key"
            v-keep-in-view="each === stop"
            class="row list-item"
            :aria-pressed="each === stop"
            :disabled="measurement.busy"
            @click="stopKey = each.key"
          >
            <span class="grow ellipsis" :title="each.name">{{ each.name }}</span>
            <AppBadge v-if="markOf(each)" :tone="markOf(each)?.tone">{{ markOf(each)?.text }}</AppBadge>
          </button>
        </div>
        <AppButton :disabled="measurement.busy" @click="isPlacing = true">Loudspeakers’ places</AppButton>
      </PanelSection>
    </template>
    <template #foot>
      <SettingsForm
        class="sweep"
        :model-value="rig.setup.sweep"
        :schema="sweepSettings"
        :disabled="measurement.busy"
        @update:model-value="edit('setup.update', { sweep: $event })"
      />
      <AirTemperature :disabled="measurement.busy" />
      <SwitchField
        v-if="rig.setup.systems.length > 1"
        v-model="allSystems"
        label="Every system at each position"
        :disabled="measurement.busy"
        help="Measures all systems before the head is moved, in one take wherever a system has all their loudspeakers. Off, only the selected system plays."
      />
    </template>

    <MessageBox v-if="measurement.error" severity="error">{{ measurement.error }}</MessageBox>
    <MessageBox v-if="notCombined && !take && !measurement.busy">{{ notCombined }}</MessageBox>
    <MessageBox v-if="moves.length > 0 && !measurement.busy" severity="warning">
      This take is out of date. {{ moves.join(' ') }}
    </MessageBox>
    <template v-if="!measurement.busy">
      <PlacesPrompt :take @edit="isPlacing = true" />
      <MessageBox v-if="isGoodStart">
        One take is a good start. The other positions add a little, most of all in a car.
        <template #actions><AppButton @click="navigation.go('filters')">Design now</AppButton></template>
      </MessageBox>
    </template>
    <PlacesDialog v-if="isPlacing" @close="isPlacing = false" />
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
        v-if="take.status === 'pending'"
        large
        variant="primary"
        :icon="Check"
        shortcut="Enter"
        @click="proceed"
        >Accept</AppButton
      >
      <AppButton
        v-else-if="take.status === 'accepted'"
        large
        variant="primary"
        :icon="ArrowRight"
        shortcut="Enter"
        @click="proceed"
        >{{ next ? 'Next' : 'Go on' }}</AppButton
      >
    </TakeResult>
    <PlacementCard
      v-else
      :position="stop.position"
      :name="stop.name"
      :instruction
      :system="swept"
      :active="measurement.report?.loudspeaker"
    >
      <TakeProgress
        v-if="measurement.busy"
        :progress="measurement.report"
        :input-names="stop.kind === 'reference' ? ['Reference'] : ['Left ear', 'Right ear']"
        @stop="measurement.cancel"
      />
      <template v-else-if="rig.setup.device">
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
  </ViewLayout>
</template>

<style scoped>
.sweep {
  --control-width: 84px;
}
</style>
