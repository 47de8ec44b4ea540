<script setup lang="ts">
import { computed } from 'vue'
import { counted } from '#shared/counted'
import { LIMITS } from '#shared/limits'
import { pathNamesFor } from '#shared/signal/paths'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import type { Trace } from '../plots/trace'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import FindingList from '../ui/FindingList.vue'
import { formatNumber } from '../ui/format'
import CurveList from './import/CurveList.vue'
import FileList from './import/FileList.vue'
import PathChoice from './import/PathChoice.vue'
import PlantPreview from './import/PlantPreview.vue'
import PositionTable from './import/PositionTable.vue'
import SofaChoice from './import/SofaChoice.vue'
import { useImport } from './import/use-import'

const FORMATS = 'WAV, FLAC, AIFF, CAF, REW text, SOFA, MAT, FRD, CSV or a microphone calibration'

const rig = useRig()
const navigation = useNavigation()
const draft = useImport()

const pathNames = computed(() => pathNamesFor('plant', rig.loudspeakers.length))
const hasFiles = computed(() => draft.files.length > 0)
const preview = computed(() => (hasFiles.value ? draft.preview.value : null))

const findings = computed(() => {
  const errors = [draft.reading.error, draft.adding.error, draft.preview.error, preview.value?.problem]
  const warnings = [
    ...draft.curveWarnings,
    ...(preview.value?.warnings ?? []),
    ...(preview.value?.positions[draft.shownIndex]?.warnings ?? []),
  ]
  return [
    ...errors.flatMap((message) => (message ? [{ severity: 'error', message } as const] : [])),
    ...warnings.map((message) => ({ severity: 'warning', message }) as const),
  ]
})

const importLabel = computed(() => {
  if (draft.adding.busy) return 'Importing…'
  return preview.value?.plant ? `Import ${counted(draft.positions.length, 'position')}` : 'Import'
})

const curve = computed((): Trace | undefined => {
  const { name: label = '', points } = rig.rig.curves.find(({ id }) => id === draft.curveId) ?? {}
  return points && { label, colour: 'accent', x: points.map(([hz]) => hz), y: points.map(([, db]) => db) }
})
</script>

<template>
  <ViewLayout :side-width-px="320">
    <template #side>
      <PanelSection v-if="!hasFiles" title="Measurements">
        <p>
          A head position of “{{ rig.system.name }}” is {{ pathNames.length }} impulse responses: each
          loudspeaker to each ear. It may be
        </p>
        <ul class="stack tight sets">
          <li>one file with the channels {{ pathNames.join(', ') }},</li>
          <li>a file of two ears for each loudspeaker,</li>
          <li>a file for each path, such as REW exports,</li>
          <li>or one SOFA or MAT file.</li>
        </ul>
        <p class="muted">
          Drop the files of several positions together. Names such as <code>y+30mm</code> or
          <code>yaw-10</code> give their offsets.
        </p>
      </PanelSection>
      <template v-else>
        <PanelSection title="Files">
          <template #tools><AppButton variant="quiet" @click="draft.setFiles([])">Clear</AppButton></template>
          <FileList />
          <FileDrop label="Add files" multiple :disabled="draft.reading.busy" @files="draft.drop" />
          <NumberField
            v-if="draft.lacksRate"
            label="Sample rate"
            help="The rate at which the responses were measured, for files that give none."
            unit="Hz"
            integer
            :min="1"
            :max="LIMITS.sampleRateHz"
            :model-value="draft.options.sampleRateHz ?? null"
            @update:model-value="draft.choose({ sampleRateHz: $event ?? undefined })"
          />
        </PanelSection>
        <SofaChoice v-if="draft.sofa" :key="draft.files[0].id" :sofa="draft.sofa" />
        <PathChoice />
        <PanelSection v-if="preview?.plant" title="Start">
          <NumberField
            label="Lead-in"
            help="How much is kept before the first arrival. All paths and positions are cut together."
            unit="ms"
            automatic="keep all"
            :min="0"
            :max="10000"
            :model-value="draft.options.leadInMs ?? null"
            @update:model-value="draft.choose({ leadInMs: $event ?? undefined })"
          />
        </PanelSection>
      </template>
      <CurveList v-if="!hasFiles || rig.rig.curves.length > 0" />
    </template>

    <template v-if="hasFiles" #foot>
      <SwitchField
        v-model="draft.newSession"
        label="Into a new session"
        :disabled="!rig.session"
        :help="`The takes are added to the system “${rig.system.name}”, with the original files.`"
      />
      <AppButton variant="primary" :disabled="!draft.isReady" @click="draft.add">{{ importLabel }}</AppButton>
    </template>

    <ProgressBar
      v-if="draft.reading.busy"
      class="card padded fixed"
      :work="draft.reading"
      label="Reading the files"
    />
    <div
      v-if="findings.length > 0"
      class="stack scroll fixed findings"
      role="group"
      aria-label="Warnings"
      tabindex="0"
    >
      <FindingList :findings />
    </div>
    <MessageBox v-if="draft.added > 0" severity="good" role="status">
      Imported {{ counted(draft.added, 'position') }}.
      <template #actions>
        <AppButton @click="navigation.go('inspect')">Inspect them</AppButton>
        <AppButton variant="primary" @click="navigation.go('filters')">Design filters</AppButton>
      </template>
    </MessageBox>
    <template v-if="preview?.plant">
      <MessageBox v-if="preview.cutSamples > 0">
        The first {{ formatNumber((1000 * preview.cutSamples) / preview.plant.sampleRateHz, 1, 'ms') }} of
        every path, before the lead-in, are left out.
      </MessageBox>
      <PlantPreview :plant="preview.plant" />
      <PositionTable />
    </template>
    <ProgressBar
      v-else-if="hasFiles && draft.preview.busy"
      class="card padded fixed"
      label="Preparing the preview"
    />
    <FileDrop
      v-else
      class="grow"
      label="Drop measurements or curves here, or choose them"
      multiple
      :disabled="draft.reading.busy"
      @files="draft.drop"
    >
      {{ hasFiles ? 'The paths are plotted once each has a channel.' : FORMATS }}
    </FileDrop>
    <div v-if="curve && !hasFiles" class="plot-grid">
      <FrequencyPlot class="wide" :title="curve.label" :traces="[curve]" :smoothing="0" :simulated="false" />
    </div>
  </ViewLayout>
</template>

<style scoped>
.sets {
  padding-left: 18px;
}

.findings {
  max-height: 22vh;
}
</style>
