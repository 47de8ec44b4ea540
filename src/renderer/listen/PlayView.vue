<script setup lang="ts">
import { Play, Square } from '@lucide/vue'
import { computed, ref, useTemplateRef } from 'vue'
import { playbackSettings } from '#shared/playback/settings'
import { useRig } from '../stores/rig'
import { useTracker } from '../stores/tracker'
import { optionsOf } from '../ui/field'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { formatClock, formatDb, formatNumber } from '../ui/format'
import { useShortcuts } from '../ui/use-shortcuts'
import FilterList from './play/FilterList.vue'
import HeadPanel from './play/head/HeadPanel.vue'
import { useHead } from './play/head/use-head'
import HeardPlot from './play/HeardPlot.vue'
import OutputMeters from './play/OutputMeters.vue'
import OutputPanel from './play/OutputPanel.vue'
import { usePlayback } from './play/playback-store'
import { useRoute } from './play/route'
import SourceDirection from './play/SourceDirection.vue'
import SourcePanel from './play/SourcePanel.vue'

const PANELS = optionsOf({ head: 'Head', direction: 'Direction' })

const rig = useRig()
const playback = usePlayback()
const route = useRoute()
const head = useHead()
const plot = useTemplateRef('plot')
const panel = ref<'head' | 'direction'>('head')

const toggle = (): unknown => (playback.playing ? playback.stop() : playback.play())
const { recentre } = useTracker()
useShortcuts({ ' ': toggle, r: recentre, R: recentre })

const figures = computed<Figure[]>(() => {
  const { status, totals } = playback
  const faults = [
    {
      label: 'Dropouts',
      count: totals?.dropouts,
      note: 'of the device',
      help: "How often the driver or sound server itself was late. Lengthen the block under Output, or the JACK server's period.",
    },
    {
      label: 'Late source',
      count: totals?.sourceGaps,
      note: 'the buffer grows',
      help: 'How often the live input or the file came too late.',
    },
  ]
  return [
    ...(plot.value?.figures ?? []),
    {
      label: 'Underruns',
      value: formatNumber(totals?.underruns, 0),
      note:
        totals?.underruns && status
          ? 'the buffer grows'
          : `in ${formatClock(totals?.playedSeconds ?? 0)} played`,
      help: 'How often the player was late, so that the device played a gap.',
    },
    ...faults.flatMap(({ count, ...words }) => (count ? { ...words, value: String(count) } : [])),
    {
      label: 'Limiter',
      value: formatDb(status && -status.limitingDb),
      note: `ceiling ${formatNumber(rig.setup.levels.ceilingDb, 0, 'dBFS')}`,
      help: "The gain taken away to hold the rig's ceiling. Lower the volume until it stays at 0, or comparisons are unfair.",
    },
    {
      label: 'Level match',
      value: formatDb(status?.matchGainDb),
      note: status?.matchGainDb === null ? 'no take to match on' : 'against bypass',
      help: 'The gain that makes pink noise through these filters as loud at the ears as in bypass.',
    },
    {
      label: 'Delay',
      value: formatNumber(status?.inputDelayMs ?? status?.delayMs, 0, 'ms'),
      note: !status?.inputDelayMs
        ? `from ${head.bank ? 'the pose' : 'a change'}`
        : head.bank
          ? `${formatNumber(status.delayMs, 0, 'ms')} from the pose`
          : 'from the input',
      help: `The time until the sound follows, with the buffer as it has grown. The filters add ${formatNumber(status?.commonDelayMs, 1, 'ms')} to the sound itself, since bypass and the quicker designs wait for the slowest.`,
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
      <ProgressBar
        v-if="head.bank && playback.playing && !playback.status"
        label="Loading the bank"
        :work="{ report: playback.preparation }"
      />
      <SettingsForm v-model="route.settings" :schema="playbackSettings" :only="['volumeDb']" />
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

    <MessageBox severity="error" :text="playback.error" />
    <MessageBox v-for="remark in playback.status?.remarks" :key="remark" severity="warning" :text="remark" />
    <MessageBox v-if="playback.obstacle">{{ playback.obstacle }}</MessageBox>
    <MessageBox v-else-if="rig.simulated && route.outputKind === 'loudspeakers'" severity="warning">
      This rig's loudspeakers are simulated: the meters move, but nothing is audible. To hear it, play on
      headphones.
    </MessageBox>
    <MessageBox v-else-if="route.outputKind === 'headphones'">
      This is a prediction: the filters, then the {{ rig.simulatedData ? 'simulated' : 'measured' }} paths to
      the dummy head's ears.
      {{ head.bank ? 'They move with the pose.' : 'It does not follow your own head.' }}
    </MessageBox>

    <div class="side-by-side choices">
      <FilterList />
      <HeardPlot ref="plot" />
      <section class="card stack padded direction">
        <SegmentedControl v-if="head.bank" v-model="panel" tabs label="Head or direction" :options="PANELS" />
        <h2 v-else>Direction</h2>
        <HeadPanel v-if="head.bank && panel === 'head'" />
        <SourceDirection v-else />
      </section>
    </div>
    <OutputMeters />
    <FigureStrip :figures />
  </ViewLayout>
</template>

<style scoped>
.choices {
  grid-template: fit-content(45%) minmax(0, 1fr) / minmax(0, 4fr) minmax(310px, 3fr);
  min-height: 350px;
}

.direction {
  grid-area: 1 / 2 / span 2;
}
</style>
