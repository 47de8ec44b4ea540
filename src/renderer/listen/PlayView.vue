<script setup lang="ts">
import { Play, Square } from '@lucide/vue'
import { computed } from 'vue'
import { playbackSettings } from '#shared/playback/settings'
import { useRig } from '../stores/rig'
import AppButton from '../ui/AppButton.vue'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { formatDb, formatNumber } from '../ui/format'
import LevelMeter from '../ui/LevelMeter.vue'
import MessageBox from '../ui/MessageBox.vue'
import SettingsForm from '../ui/SettingsForm.vue'
import { useShortcuts } from '../ui/use-shortcuts'
import ViewLayout from '../ui/ViewLayout.vue'
import { formatClock } from './play/clock'
import FilterList from './play/FilterList.vue'
import HeardPlot from './play/HeardPlot.vue'
import OutputPanel from './play/OutputPanel.vue'
import { usePlayback } from './play/playback-store'
import SourceDirection from './play/SourceDirection.vue'
import SourcePanel from './play/SourcePanel.vue'

const rig = useRig()
const playback = usePlayback()
const { route } = playback

const toggle = (): unknown => (playback.playing ? playback.stop() : playback.play())
useShortcuts({ ' ': toggle })

const figures = computed<Figure[]>(() => {
  const { status, totals } = playback
  return [
    {
      label: 'Underruns',
      value: formatNumber(totals?.underruns, 0),
      note: totals?.underruns
        ? 'lengthen the buffer'
        : `in ${formatClock(totals?.playedSeconds ?? 0)} played`,
      help: 'How often the device ran out of sound and played a gap.',
    },
    {
      label: 'Limiter',
      value: formatDb(status && -status.limitingDb),
      note: `ceiling ${formatNumber(rig.setup.levels.ceilingDb, 0, 'dBFS')}`,
      help: "The gain taken away to hold the rig's ceiling. Lower the volume until it stays at 0, or comparisons are unfair.",
    },
    {
      label: 'Level match',
      value: formatDb(status?.matchGainDb),
      note: 'to be as loud as bypass',
      help: 'The gain that makes pink noise through these filters as loud at the ears as in bypass.',
    },
    {
      label: 'Common delay',
      value: formatNumber(status?.commonDelayMs, 1, 'ms'),
      note: 'of bypass and all designs',
      help: 'Bypass and the quicker designs wait for the slowest, so that a switch does not move the sound in time.',
    },
  ]
})
</script>

<template>
  <ViewLayout>
    <template #side>
      <SourcePanel />
      <OutputPanel />
    </template>
    <template #foot>
      <SettingsForm
        v-model="playback.settings"
        :schema="playbackSettings"
        :omit="['bufferMs', 'trackedBufferMs']"
      />
      <AppButton
        large
        :variant="playback.playing ? 'danger' : 'primary'"
        :icon="playback.playing ? Square : Play"
        :shortcut="playback.playing ? 'Esc' : 'Space'"
        :disabled="!playback.playing && playback.obstacle !== null"
        @click="toggle"
      >
        {{ playback.playing ? 'Stop' : 'Play' }}
      </AppButton>
    </template>

    <MessageBox v-if="playback.error" severity="error">{{ playback.error }}</MessageBox>
    <MessageBox v-if="playback.obstacle">{{ playback.obstacle }}</MessageBox>
    <MessageBox v-else-if="rig.simulated && route.outputKind === 'loudspeakers'" severity="warning">
      This rig's loudspeakers are simulated: the meters move, but nothing is audible.
      <template #actions>
        <AppButton @click="route.outputKind = 'headphones'">Use headphones</AppButton>
      </template>
    </MessageBox>
    <MessageBox v-else-if="route.outputKind === 'headphones'">
      This is a prediction: the filters, then the {{ rig.simulatedData ? 'simulated' : 'measured' }} paths to
      the dummy head's ears. It cannot follow your own head.
    </MessageBox>

    <div class="grow choices">
      <FilterList />
      <HeardPlot />
      <SourceDirection class="direction" />
    </div>
    <div class="row readings">
      <div class="card stack padded meters">
        <LevelMeter label="Left" :peak-db="playback.status?.peakDb[0]" />
        <LevelMeter label="Right" :peak-db="playback.status?.peakDb[1]" />
      </div>
      <FigureStrip class="figures" :figures />
    </div>
  </ViewLayout>
</template>

<style scoped>
.choices {
  display: grid;
  grid-template: fit-content(45%) minmax(0, 1fr) / minmax(0, 4fr) minmax(310px, 3fr);
  gap: var(--gap);
  min-height: 400px;
}

.direction {
  grid-area: 1 / 2 / span 2;
}

.readings {
  flex-wrap: wrap;
  gap: var(--gap);
  align-items: stretch;
}

.meters {
  flex: 1 220px;
  justify-content: center;
}

.readings .figures {
  flex: 1 520px;
}
</style>
