<script setup lang="ts">
// The choice of a tracker, and the movements from which its origin, axes and scale are found.
import { Check } from '@lucide/vue'
import { computed, nextTick, reactive, ref, useTemplateRef, watch } from 'vue'
import {
  calibrate,
  calibrateScale,
  type CalibrationStep,
  formatAxes,
  usualCalibration,
} from '#shared/tracker/calibration'
import { messageOf } from '#shared/refusal'
import { followingSettings, SCALE_RANGE } from '#shared/rig/tracker'
import TrackerSource from '../../../parts/tracker/TrackerSource.vue'
import { useTracker } from '../../../stores/tracker'
import { useHead } from './use-head'

/** A ruler gives this to a few per cent, and a seated person reaches it. */
const MEASURED_MOVE_CM = 10

type Step = CalibrationStep | 'scale'
const STEPS: readonly { readonly step: Step; readonly label: string }[] = [
  { step: 'origin', label: 'Sit at the nominal position' },
  { step: 'left', label: 'Lean left' },
  { step: 'forward', label: 'Lean forward' },
  { step: 'turn', label: 'Turn left' },
  { step: 'scale', label: `Move ${MEASURED_MOVE_CM} cm left, by a ruler` },
]

const head = useHead()
const tracker = useTracker()
const done = reactive(new Set<Step>())
const refusal = ref<string | null>(null)
const buttons = useTemplateRef('buttons')
const calibration = computed(
  () => tracker.setup.calibration ?? usualCalibration(tracker.setup.input.protocol),
)
watch(
  () => tracker.setup.calibration,
  (stored) => stored || done.clear(),
)

/** The focus moves on to the next step, because a listener who leans or turns away cannot aim a pointer. */
async function take(step: Step): Promise<void> {
  if (!tracker.status) return
  const { steady } = tracker.status
  try {
    const found =
      step === 'scale'
        ? calibrateScale(calibration.value, MEASURED_MOVE_CM / 100, steady)
        : calibrate(calibration.value, step, steady)
    tracker.change({ calibration: found })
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
  <ModalDialog title="Head tracker">
    <TrackerSource :bank-id="head.bank?.id" :poses="head.measured" />
    <p class="muted small">
      Hold each pose, then press its button; after the first, Enter takes the next. Start each movement from
      the nominal position.
    </p>
    <div ref="buttons" class="two-columns">
      <AppButton
        v-for="({ step, label }, index) in STEPS"
        :key="step"
        :icon="done.has(step) ? Check : undefined"
        :disabled="!tracker.isTracking || (step !== 'origin' && !tracker.setup.calibration)"
        @click="take(step)"
        >{{ index + 1 }}. {{ label }}</AppButton
      >
      <NumberField
        :model-value="calibration.scale ?? 1"
        label="Scale"
        help="The tracker sends this many times the real movement. With opentrack's own curves it is 2.5."
        unit="×"
        v-bind="SCALE_RANGE"
        @update:model-value="tracker.change({ calibration: { ...calibration, scale: $event } })"
      />
    </div>
    <MessageBox severity="error" :text="refusal" />
    <div class="row">
      <span class="grow muted small"
        >The tracker’s axes for forward, left, up and a left turn:
        <code>{{ formatAxes(calibration.axes) }}</code></span
      >
      <AppButton
        variant="quiet"
        :disabled="!tracker.setup.calibration"
        @click="tracker.change({ calibration: null })"
      >
        Reset
      </AppButton>
    </div>
    <details>
      <summary class="muted">Smoothing and prediction</summary>
      <SettingsForm
        :model-value="tracker.setup.following"
        :schema="followingSettings"
        @update:model-value="tracker.change({ following: $event })"
      />
    </details>
  </ModalDialog>
</template>
