<script setup lang="ts">
import { Check } from '@lucide/vue'
import { computed, nextTick, reactive, ref, useTemplateRef, watch } from 'vue'
import {
  calibrate,
  type CalibrationStep,
  formatAxes,
  steadyReading,
  usualCalibration,
} from '#shared/tracker/calibration'
import { USUAL_PORTS } from '#shared/tracker/packets'
import { describeDropped, describeReception } from '#shared/tracker/remarks'
import { messageOf } from '#shared/refusal'
import { followingSettings, trackerInputSettings, type TrackerReading } from '#shared/rig/tracker'
import AppButton from '../../../ui/AppButton.vue'
import { formatNumber } from '../../../ui/format'
import MessageBox from '../../../ui/MessageBox.vue'
import ModalDialog from '../../../ui/ModalDialog.vue'
import SettingsForm from '../../../ui/SettingsForm.vue'
import { formatPose } from './format-pose'
import { useHead } from './use-head'

const STEPS: readonly { readonly step: CalibrationStep; readonly label: string }[] = [
  { step: 'origin', label: 'Sit at the nominal position' },
  { step: 'left', label: 'Lean left' },
  { step: 'forward', label: 'Lean forward' },
  { step: 'turn', label: 'Turn left' },
]
/** A step takes the median of this many reports, a fifth of a second's worth. */
const REPORTS_KEPT = 5

defineEmits<{ close: [] }>()
const head = useHead()
const done = reactive(new Set<CalibrationStep>())
const refusal = ref<string | null>(null)
const buttons = useTemplateRef('buttons')
const isTracking = computed(() => head.reception?.state === 'tracking')
const calibration = computed(() => head.tracker.calibration ?? usualCalibration(head.tracker.input.protocol))

let recent: TrackerReading[] = []
watch(
  () => head.reception,
  (status) => (recent = status?.state === 'tracking' ? [...recent, status.reading].slice(-REPORTS_KEPT) : []),
  { immediate: true },
)
watch(
  () => head.tracker.calibration,
  (stored) => stored || done.clear(),
)

/** The focus moves on to the next step, because a listener who leans or turns away cannot aim a pointer. */
async function take(step: CalibrationStep): Promise<void> {
  try {
    head.changeTracker({ calibration: calibrate(calibration.value, step, steadyReading(recent)) })
    done.add(step)
    refusal.value = null
    await nextTick()
    buttons.value?.querySelector<HTMLElement>(':focus + button')?.focus()
  } catch (error) {
    done.delete(step)
    refusal.value = messageOf(error)
  }
}
</script>

<template>
  <ModalDialog title="Head tracker" @close="$emit('close')">
    <SettingsForm
      :model-value="head.tracker.input"
      :schema="trackerInputSettings"
      :resolved="{ port: USUAL_PORTS[head.tracker.input.protocol] }"
      @update:model-value="head.changeTracker({ input: $event })"
    />
    <MessageBox v-if="head.trackerError" severity="error">
      {{ head.trackerError }}
      <template #actions><AppButton @click="head.listenAgain">Try again</AppButton></template>
    </MessageBox>
    <MessageBox v-else-if="head.reception" :severity="isTracking ? 'good' : 'warning'">
      <template v-if="isTracking">
        {{ formatNumber(head.reception.packetsPerSecond, 0) }} packets a second:
        <span class="number">{{ formatPose(head.reception.pose) }}</span>
      </template>
      <template v-else>{{ describeReception(head.reception) }}</template>
      <div class="small">{{ describeDropped(head.reception) }}</div>
    </MessageBox>

    <p class="muted small">
      Hold each pose, then press its button; after the first, Enter takes the next. Start each movement from
      the nominal position.
    </p>
    <div ref="buttons" class="two-columns">
      <AppButton
        v-for="({ step, label }, index) in STEPS"
        :key="step"
        :icon="done.has(step) ? Check : undefined"
        :disabled="!isTracking || (step !== 'origin' && !head.tracker.calibration)"
        @click="take(step)"
        >{{ index + 1 }}. {{ label }}</AppButton
      >
    </div>
    <MessageBox severity="error" :text="refusal" />
    <div class="row">
      <span class="grow muted small"
        >The tracker’s axes for forward, left, up and a left turn:
        <code>{{ formatAxes(calibration.axes) }}</code></span
      >
      <AppButton
        variant="quiet"
        :disabled="!head.tracker.calibration"
        @click="head.changeTracker({ calibration: null })"
      >
        Reset
      </AppButton>
    </div>
    <SettingsForm
      :model-value="head.tracker.following"
      :schema="followingSettings"
      @update:model-value="head.changeTracker({ following: $event })"
    />
  </ModalDialog>
</template>
