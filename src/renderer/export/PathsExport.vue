<script setup lang="ts">
import { computed } from 'vue'
import { channelSchema } from '#shared/audio-device'
import { counted } from '#shared/counted'
import { asWiredNow } from '#shared/export/routing'
import { TARGETS, targetsFor } from '#shared/export/targets'
import type { PathKind } from '#shared/signal/paths'
import type { DesignRecord } from '#shared/rig/records'
import { useRemote } from '../lab/use-remote'
import PathPlots from '../plots/PathPlots.vue'
import { selection, useRig } from '../stores/rig'
import { optionsByName } from '../ui/field'
import FigureStrip from '../ui/FigureStrip.vue'
import { formatTime } from '../ui/format'
import BundleLayout from './BundleLayout.vue'
import { choices } from './choices'
import { exportFigures } from './figures'

const { kind } = defineProps<{ kind: PathKind }>()

const rig = useRig()
const choice = choices[kind]
const target = computed(() => TARGETS[choice.format])
const targets = targetsFor(kind).map((value) => ({ value, label: TARGETS[value].label }))
const settings = computed({
  get: () => choice.settings[choice.format] ?? {},
  set: (values) => (choice.settings[choice.format] = values),
})

const takes = computed(() => rig.measured.map(({ position, take }) => ({ ...take, name: position.name })))
const takeId = selection(() => takes.value, 0)

const design = computed(() => (kind === 'filters' ? rig.design : null))
const loudspeakers = computed(() =>
  design.value ? asWiredNow(rig.setup, design.value.loudspeakers) : rig.loudspeakers,
)
const isRouted = computed(() => target.value.kind === 'program' && !target.value.hasFixedOutputs)
const outputs = computed(() =>
  loudspeakers.value.map(({ id, output }) => (isRouted.value && choices.outputs[id]) || output),
)

const wanted = computed(() => ({ format: choice.format, settings: settings.value }))
const remote =
  kind === 'filters'
    ? useRemote('export.design', () => ({
        id: rig.designId,
        sessionId: rig.sessionId,
        outputs: outputs.value,
        ...wanted.value,
      }))
    : useRemote('export.plant', () => ({ id: takeId.value, systemId: rig.systemId, ...wanted.value }))

const simulated = computed(() =>
  kind === 'filters'
    ? rig.design?.simulated
    : takes.value.some(({ id, origin }) => id === takeId.value && origin === 'simulated'),
)

function originOf({ createdAt, sessionId, sources }: DesignRecord): string {
  const session = rig.rig.sessions.find(({ id }) => id === sessionId)
  return `Kept ${formatTime(createdAt)}, from ${counted(sources.length, 'position')} of ${session ? `“${session.name}”` : 'a deleted session'}.`
}
</script>

<template>
  <BundleLayout :remote>
    <template #side>
      <PanelSection v-if="design" title="Kept design">
        <SelectField
          v-model="rig.designId"
          label="Design to export"
          help="Any kept design of this system, from any session. Changes in Design are exported only once they are kept."
          layout="bare"
          :options="optionsByName(rig.designs)"
        />
        <p class="small muted">{{ originOf(design) }} A draft in Design is not exported.</p>
      </PanelSection>
      <PanelSection v-else title="Plant">
        <SelectField
          v-model="takeId"
          label="Position"
          help="The head position whose loudspeaker-to-ear paths are exported."
          layout="stacked"
          :options="optionsByName(takes)"
        />
      </PanelSection>
      <PanelSection title="Format">
        <SelectField
          v-model="choice.format"
          label="Target"
          help="The file format, or the program that will play the filters."
          layout="bare"
          :options="targets"
        />
        <p>{{ target.description }}</p>
        <p class="small muted">
          {{
            target.runWith.length > 0
              ? `Tested with ${target.runWith.join(' and ')}.`
              : `Follows the documentation of ${target.label}, and has not been run on it.`
          }}
        </p>
      </PanelSection>
      <PanelSection v-if="isRouted" title="Outputs" folded :note="outputs.join(', ')">
        <template v-if="loudspeakers.some(({ id }) => id in choices.outputs)" #tools>
          <AppButton variant="quiet" @click="choices.outputs = {}">Reset to the rig’s</AppButton>
        </template>
        <NumberField
          v-for="({ id, name }, index) in loudspeakers"
          :key="id"
          :label="name"
          help="The player's output that feeds this loudspeaker. It starts as in the rig, which a change here leaves alone."
          unit=""
          integer
          :min="1"
          :max="channelSchema.maxValue ?? Infinity"
          :model-value="outputs[index]"
          @update:model-value="choices.outputs[id] = $event"
        />
      </PanelSection>
      <PanelSection title="Settings" folded>
        <SettingsForm :key="choice.format" v-model="settings" :schema="target.settings" />
      </PanelSection>
    </template>
    <template #figures>
      <FigureStrip v-if="remote.value" :figures="exportFigures(remote.value, kind)" />
    </template>
    <div v-if="remote.value" class="plot-grid">
      <PathPlots
        :set="remote.value.set"
        :names="loudspeakers.map(({ name }) => name)"
        remark="as exported"
        :simulated
      />
    </div>
  </BundleLayout>
</template>
