<script setup lang="ts">
import { Crosshair, Settings2, Video } from '@lucide/vue'
import { computed, ref } from 'vue'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { degrees, NOMINAL_POSE, type Pose } from '#shared/geometry'
import { FOLLOWING } from '#shared/tracker/remarks'
import { trackWarnings } from '#shared/tracker/track'
import { readTrack } from '#shared/tracker/track-csv'
import { about, messageOf } from '#shared/refusal'
import { loudspeakerColour } from '../../../plots/trace'
import { useCamera } from '../../../stores/camera'
import { useRig } from '../../../stores/rig'
import { useTracker } from '../../../stores/tracker'
import { optionsOf } from '../../../ui/field'
import { formatPose } from '../../../ui/format'
import TopView from '../../../ui/TopView.vue'
import { useFilterChoice } from '../filter-choice'
import { usePlayback } from '../playback-store'
import TrackerDialog from './TrackerDialog.vue'
import { useHead } from './use-head'

const KINDS = optionsOf({ held: 'Drag', tracker: 'Tracker', track: 'Recorded' })
const BEYOND_EDGE = 'The head is beyond the measured poses, so the nearest edge is held.'
/** The view reaches this far beyond the measured poses, so that it holds still while the head is among them. */
const SURROUND_M = 0.15
/** A pointer to a loudspeaker or a source starts clear of the head's outline. */
const POINTER_M = { from: 0.14, to: 0.18 }

const rig = useRig()
const playback = usePlayback()
const head = useHead()
const tracker = useTracker()
const camera = useCamera()
const choice = useFilterChoice()
const { aim } = playback
const settingUp = ref(false)
const trackError = ref<string | null>(null)

const extent = computed(() =>
  head.measured.flatMap(({ xM, yM }) =>
    [-SURROUND_M, SURROUND_M].map((by) => ({ xM: xM + by, yM: yM + by })),
  ),
)
/** The loudspeakers are too far away to be in the view, so only their directions are shown. */
const bearingsDeg = computed(() =>
  rig.loudspeakers.map(({ place }) =>
    degrees(Math.atan2(place.yM - playback.pose.yM, place.xM - playback.pose.xM)),
  ),
)

const warning = computed(() => {
  const fault = head.kind === 'tracker' && tracker.doubt(head.measured)
  const [doubt] = head.kind === 'track' && head.track ? trackWarnings(head.track.rows) : []
  return fault || doubt || (playback.status?.head?.isBeyondEdge ? BEYOND_EDGE : null)
})

const following = computed(() => {
  if (head.kind !== 'tracker') return ''
  if (choice.id !== head.bank?.id) return 'The tracker sees the head, but the chosen filters are fixed.'
  return playback.status ? FOLLOWING : 'The tracker sees the head. Nothing is playing.'
})

function open([{ name, bytes }]: NamedBytes[]): void {
  try {
    head.track = { name, rows: readTrack(bytes) }
    trackError.value = null
  } catch (error) {
    trackError.value = messageOf(about(name, error))
  }
}

const drag = computed(() =>
  head.kind === 'held' ? (pose: Pose): Pose => (head.draggedPose = pose) : undefined,
)
</script>

<template>
  <SegmentedControl v-model="head.kind" label="The pose comes from" :options="KINDS" />
  <TopView class="grow see-through" :pose="playback.pose" :extent :on-move-head="drag">
    <template #default="{ at, pixelsPerM }">
      <circle v-for="(pose, index) in head.measured" :key="index" :cx="at(pose).x" :cy="at(pose).y" r="2.5" />
      <g :transform="`translate(${at(playback.pose).x} ${at(playback.pose).y})`">
        <path
          v-for="(bearingDeg, index) in bearingsDeg"
          :key="index"
          :style="{ stroke: `var(--${loudspeakerColour(index)})` }"
          class="bearing"
          :d="`M0 ${-POINTER_M.from * pixelsPerM}V${-POINTER_M.to * pixelsPerM}`"
          :transform="`rotate(${-bearingDeg})`"
        />
        <circle
          v-if="aim.at === 'placed'"
          :cy="-POINTER_M.to * pixelsPerM"
          r="6"
          :transform="`rotate(${-aim.azimuthDeg})`"
        />
      </g>
    </template>
  </TopView>
  <div class="row">
    <output class="grow small number" aria-label="Pose of the head" aria-live="off">{{
      formatPose(playback.pose)
    }}</output>
    <AppButton
      v-if="head.kind === 'held'"
      :icon="Crosshair"
      data-help="Drag the head, or move it with the arrow keys and turn it with Q and E. The dots are the measured poses."
      @click="head.draggedPose = head.measured[0] ?? NOMINAL_POSE"
      >Nominal</AppButton
    >
    <AppButton v-else-if="head.kind === 'tracker'" :icon="Settings2" @click="settingUp = true"
      >Set up</AppButton
    >
  </div>
  <template v-if="head.kind === 'tracker'">
    <AppButton v-if="tracker.isCamera && !camera.isOn" :icon="Video" @click="camera.start"
      >Start the camera</AppButton
    >
    <AppButton
      v-else
      :icon="Crosshair"
      shortcut="R"
      :disabled="!tracker.isTracking"
      data-help="Sit at the nominal position first. The head's present pose becomes the origin."
      @click="tracker.recentre"
      >Recentre</AppButton
    >
  </template>
  <template v-if="head.kind === 'track'">
    <FileDrop class="track" label="Open a track" accept=".csv,.txt" @files="open">
      {{ head.track?.name ?? 'Rows of time, x, y, z and yaw' }}
    </FileDrop>
    <MessageBox severity="error" :text="trackError" />
  </template>
  <MessageBox
    v-if="head.kind === 'tracker' && tracker.error && !settingUp"
    severity="error"
    :text="tracker.error"
  />
  <p v-else class="small fixed state" :class="warning ? 'warning' : 'muted'" role="status">
    {{ warning ?? following }}
  </p>
  <TrackerDialog v-if="settingUp" @close="settingUp = false" />
</template>

<style scoped>
/* The measured poses mostly lie under the head. */
.see-through {
  fill-opacity: 0.55;
}

.see-through :deep(text) {
  fill-opacity: 1;
}

circle {
  fill: var(--accent);
  fill-opacity: 1;
}

.bearing {
  stroke-width: 4;
  stroke-linecap: round;
}

.track.drop {
  flex-flow: row wrap;
  column-gap: 10px;
  padding: 4px 8px;
}

output {
  text-align: left;
}

/* Two lines are kept free, so that a warning does not move the head from under the pointer. */
.state {
  min-height: 2lh;
}

.warning {
  color: var(--warning);
}
</style>
