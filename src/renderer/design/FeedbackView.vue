<script setup lang="ts">
import { Repeat } from '@lucide/vue'
import { computed, ref } from 'vue'
import { counted } from '#shared/counted'
import { WHY_NO_SOUND_CARD } from '#shared/control/report'
import { bandOf, feedbackSettings } from '#shared/control/settings'
import { useDraft } from '../stores/draft'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'
import FigureStrip from '../ui/FigureStrip.vue'
import FindingList from '../ui/FindingList.vue'
import DesignConcerns from '../parts/DesignConcerns.vue'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import ChecksPane from './feedback/ChecksPane.vue'
import ExportPanel from './feedback/ExportPanel.vue'
import { loopFigures } from './feedback/figures'
import LoopPane from './feedback/LoopPane.vue'
import ModelPane from './feedback/ModelPane.vue'
import { useFeedback } from './feedback/store'
import WeightsPane from './feedback/WeightsPane.vue'
import PairOffer from './PairOffer.vue'

const PANES = {
  loop: { label: 'Closed loop', component: LoopPane },
  checks: { label: 'Positions and checks', component: ChecksPane },
  weights: { label: 'Weights', component: WeightsPane },
  model: { label: 'Model', component: ModelPane },
}

const rig = useRig()
const draft = useDraft()
const feedback = useFeedback()
const pane = ref<keyof typeof PANES>('loop')
const report = computed(() => feedback.report.value)
const automaticBand = computed(() => ({
  ...bandOf(feedbackSettings.parse({}), rig.measured[0].take.sampleRateHz),
}))
</script>

<template>
  <NeedsMeasurement v-if="rig.measured.length === 0" />
  <EmptyState
    v-else-if="draft.loudspeakerIds.length > 2"
    title="Feedback control needs a pair"
    :icon="Repeat"
  >
    It works only for a pair of loudspeakers, and “{{ rig.system.name }}” has
    {{ draft.loudspeakerIds.length }}.
    <template #actions><PairOffer /></template>
  </EmptyState>
  <ViewLayout v-else>
    <template #side>
      <PanelSection title="H∞ feedback">
        <SettingsForm
          v-model="feedback.settings"
          :schema="feedbackSettings"
          :resolved="automaticBand"
          :disabled="feedback.synthesis.busy"
        />
      </PanelSection>
      <ExportPanel v-if="feedback.design" :design-id="feedback.design.id" />
      <PanelSection title="Not through a sound card">
        <p class="muted small">{{ WHY_NO_SOUND_CARD }}</p>
      </PanelSection>
    </template>
    <template #foot>
      <MessageBox severity="error" :text="feedback.synthesis.error" />
      <ProgressBar v-if="feedback.synthesis.busy" :work="feedback.synthesis" label="Designing the loop" />
      <template v-else>
        <AppButton
          v-if="report"
          :variant="feedback.editedWeights ? 'primary' : 'normal'"
          data-help="Makes a new design with the weights as they stand under Weights."
          @click="feedback.run(feedback.editedWeights ?? report.weights)"
          >Design with {{ feedback.editedWeights ? 'the edited' : 'these' }} weights</AppButton
        >
        <AppButton
          :variant="feedback.editedWeights ? 'normal' : 'primary'"
          data-help="Finds W_m and W_s and makes a new design. It takes about a minute."
          @click="feedback.run()"
          >Search weights and design</AppButton
        >
      </template>
    </template>

    <MessageBox v-if="feedback.report.error" severity="error">{{ feedback.report.error }}</MessageBox>
    <template v-else-if="report && feedback.design">
      <FigureStrip :figures="loopFigures(report, feedback.design)" />
      <DesignConcerns :design="feedback.design" />
      <FindingList :findings="report.notes.filter(({ severity }) => severity === 'warning')" />
      <div class="row">
        <SegmentedControl v-model="pane" label="What to show of the loop" :options="optionsOf(PANES)" />
        <span class="grow ellipsis muted to-right">{{ feedback.design.name }}</span>
      </div>
      <component :is="PANES[pane].component" :report />
    </template>
    <EmptyState v-else-if="!feedback.design" title="No feedback design yet" :icon="Repeat">
      Microphones at the ears steer the loudspeakers through an H∞ controller, after Samejima et al. It is
      made to stay stable at the {{ counted(rig.measured.length, 'measured position') }}, and is shown beside
      least-squares filters of equal size and delay.
    </EmptyState>
  </ViewLayout>
</template>
