<script setup lang="ts">
import { ArrowRight, Play } from '@lucide/vue'
import { storeToRefs } from 'pinia'
import { computed } from 'vue'
import { MOST_AT_EARS_DB_SPL, seatLevelOf } from '#shared/ears/seat-level'
import { isBank } from '#shared/rig/design-kinds'
import { designsByListener } from '#shared/rig/listeners'
import ToneSelect from '../parts/ToneSelect.vue'
import TrackerSource from '../parts/tracker/TrackerSource.vue'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { formatNumber } from '../ui/format'
import EarsPrompt from './EarsPrompt.vue'
import EarsResult from './EarsResult.vue'
import { useSitting } from './sitting-store'

const rig = useRig()
const navigation = useNavigation()
const sitting = useSitting()
const { action, start } = sitting
const { listener, tracked, result, design, system, canResume, needsTracker, lacksHead } = storeToRefs(sitting)

const others = computed(() => [...designsByListener(rig.rig).keys()].filter((name) => name !== null))
const levelText = computed(() => {
  const { ceilingDb, isCalibrated } = seatLevelOf(rig.setup)
  return isCalibrated
    ? `The sound rises from a whisper, to at most ${MOST_AT_EARS_DB_SPL} dB SPL at your ears.`
    : `The sound rises from a whisper, to at most ${formatNumber(ceilingDb, 0)} dBFS. How loud that is depends on your amplifier, so start with it low.`
})
</script>

<template>
  <div class="stack scroll">
    <EarsPrompt v-if="action.busy" :report="action.report" @stop="action.cancel" />
    <section v-else-if="result && design" class="card stack page wide">
      <h2>{{ isBank(design) ? 'Filters that follow' : 'Fixed filters for' }} {{ design.person }}</h2>
      <EarsResult :result :design />
      <p>Take the ear microphones out, and listen.</p>
      <div class="row">
        <AppButton large variant="primary" :icon="ArrowRight" @click="navigation.go('play')"
          >Listen</AppButton
        >
        <AppButton large @click="result = null">Measure another listener</AppButton>
      </div>
    </section>
    <section v-else class="card stack page">
      <h2>Filters for your own ears</h2>
      <ol>
        <li>Put the ear microphones in, and sit where you listen.</li>
        <li>Move as the screen and the tones ask. A take starts when you are still.</li>
        <li>{{ levelText }} Esc stops it.</li>
      </ol>
      <MessageBox v-if="rig.simulated">
        A simulated listener takes the seat, with a simulated tracker. Nothing sounds.
      </MessageBox>
      <TextField v-model="listener" label="Listener’s name" help="The filters are kept under this name." />
      <ToneSelect :shown="rig.setup.tone ?? 'flat'" />
      <SwitchField
        v-model="tracked"
        label="Follow the head with a tracker"
        help="With a tracker there are eleven poses, and the filters follow your head. Without one they are fixed."
      />
      <TrackerSource v-if="needsTracker" />
      <MessageBox severity="error" :text="action.error" />
      <MessageBox v-if="canResume">
        The takes so far are kept. Go on if neither the microphones nor the tracker have been touched.
      </MessageBox>
      <MessageBox v-if="!rig.setup.device">
        This rig has no audio device yet.
        <template #actions><AppButton @click="navigation.go('setup')">Choose one</AppButton></template>
      </MessageBox>
      <div v-else class="row">
        <AppButton
          large
          :variant="lacksHead ? 'normal' : 'primary'"
          :icon="Play"
          :disabled="lacksHead"
          @click="start(canResume)"
          >{{ canResume ? 'Go on' : 'Start' }}</AppButton
        >
        <AppButton v-if="canResume" large @click="start(false)">Start again</AppButton>
      </div>
      <p class="muted">
        The loudspeakers are those of “{{ system.name }}”.
        <template v-if="others.length > 0">This rig has filters for {{ others.join(', ') }}.</template>
      </p>
    </section>
  </div>
</template>

<style scoped>
.page {
  --control-width: 260px;
  flex: none;
  gap: 14px;
  width: min(640px, 100%);
  margin: auto;
  padding: 24px 32px;
  overflow-wrap: anywhere;
}

.wide {
  width: min(860px, 100%);
}

h2 {
  font-size: 24px;
}

ol {
  margin: 0;
  padding-left: 20px;
  font-size: 15px;
  line-height: 1.6;
}
</style>
