<script setup lang="ts">
// Chooses the rig's tracker, and shows what it gives. The lab listens to it for as long as this is on the screen.
import { Video, VideoOff } from '@lucide/vue'
import { computed } from 'vue'
import type { Pose } from '#shared/geometry'
import { trackerInputSettings } from '#shared/rig/tracker'
import { USUAL_PORTS } from '#shared/tracker/packets'
import { describeDropped } from '#shared/tracker/remarks'
import { useCamera } from '../../stores/camera'
import { useTracker } from '../../stores/tracker'
import { formatNumber, formatPose } from '../../ui/format'

/** With a bank and its poses, it also says what that bank needs and the tracker lacks. */
const { bankId, poses } = defineProps<{ bankId?: string; poses?: readonly Pose[] }>()
const tracker = useTracker()
const camera = useCamera()
tracker.listenWhile(
  () => true,
  () => bankId,
)

const doubt = computed(() => tracker.doubt(poses))
const omitted = computed(() =>
  tracker.isCamera ? ['openToNetwork', ...(camera.isShared ? [] : ['port'])] : [],
)
</script>

<template>
  <SettingsForm
    :model-value="tracker.setup.input"
    :schema="trackerInputSettings"
    :omit="omitted"
    :resolved="{ port: USUAL_PORTS[tracker.setup.input.protocol] }"
    @update:model-value="tracker.change({ input: $event })"
  />
  <div v-if="tracker.isCamera" class="row">
    <video
      v-if="camera.stream"
      :srcObject.prop="camera.stream"
      autoplay
      muted
      aria-label="What the camera sees"
    />
    <div class="grow stack">
      <p class="muted small">
        No picture is stored or leaves this computer. No real face or camera has been tried.
      </p>
      <AppButton v-if="camera.isOn" :icon="VideoOff" @click="camera.stop">Stop the camera</AppButton>
      <AppButton v-else variant="primary" :icon="Video" @click="camera.start">Start the camera</AppButton>
      <SwitchField
        v-model="camera.isShared"
        label="Also feed a running “play”"
        help="Sends the poses as OSC to this computer, where “transaural play --tracker osc” follows them."
      />
    </div>
  </div>
  <MessageBox v-if="tracker.error" severity="error">
    {{ tracker.error }}
    <template v-if="!tracker.status" #actions
      ><AppButton @click="tracker.listenAgain">Try again</AppButton></template
    >
  </MessageBox>
  <MessageBox v-else-if="tracker.status" class="status" :severity="doubt ? 'warning' : 'good'">
    <div v-if="tracker.isTracking">
      {{ formatNumber(tracker.status.packetsPerSecond, 0) }} {{ tracker.isCamera ? 'pictures' : 'packets' }} a
      second:
      <span class="number">{{ formatPose(tracker.status.pose) }}</span>
    </div>
    {{ doubt }}
    <div v-if="!tracker.isCamera" class="small">{{ describeDropped(tracker.status) }}</div>
  </MessageBox>
</template>

<style scoped>
/* Room is kept for a warning, so that it moves no button from under the pointer. */
.status {
  min-height: 4.6lh;
}

/* It is mirrored, so that a lean to the left goes to the left. */
video {
  width: 128px;
  height: 96px;
  border-radius: var(--radius);
  transform: scaleX(-1);
}
</style>
