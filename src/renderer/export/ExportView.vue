<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { counted } from '#shared/counted'
import { SERVICE_COMMAND } from '#shared/export/service-unit'
import { serviceSettings } from '#shared/playback/settings'
import { isBank } from '#shared/rig/design-kinds'
import { designsOfSession } from '#shared/rig/verification'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'
import NeedsDesign from '../parts/NeedsDesign.vue'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import CommandLine from '../ui/CommandLine.vue'
import { choices, PARTS } from './choices'
import PathsExport from './PathsExport.vue'
import { playCommand } from './play-command'
import SessionExport from './SessionExport.vue'
import SingleFile from './SingleFile.vue'

const rig = useRig()
const parts = computed(() => optionsOf(PARTS).filter(({ value }) => value !== 'bank' || isBank(rig.design)))
/** A report covers every system, and a session may hold nothing but verifications. */
const hasTakes = computed(() => rig.rig.takes.some(({ sessionId }) => sessionId === rig.sessionId))
const designCount = computed(() => (rig.session ? designsOfSession(rig.rig, rig.session).length : 0))
const allDesigns = ref(true)
const service = ref(serviceSettings.parse({}))
// The selected design is offered whole: a bank as a bank, and anything else as filters.
watch(
  () => isBank(rig.design),
  (bank) => {
    if (choices.part === (bank ? 'filters' : 'bank')) choices.part = bank ? 'bank' : 'filters'
  },
  { immediate: true },
)
</script>

<template>
  <div class="stack">
    <SegmentedControl v-model="choices.part" label="What to export" :options="parts" />
    <SingleFile
      v-if="choices.part === 'rig'"
      :title="`“${rig.setup.name}” as a zip`"
      label="Save the rig as a zip"
      call="archive.export"
      :input="{}"
    >
      The set-up, {{ counted(rig.rig.sessions.length, 'session') }},
      {{ counted(rig.rig.takes.length, 'take') }} with their recordings,
      {{ counted(rig.rig.designs.length, 'design') }}, the notes and photos, and any studies with their
      participants' answers. The trash stays behind. The start screen opens the zip as a new rig.
    </SingleFile>
    <NeedsDesign v-else-if="['filters', 'service'].includes(choices.part) && !rig.design" />
    <SingleFile
      v-else-if="choices.part === 'bank' && rig.design"
      :title="`“${rig.design.name}” as one file`"
      label="Save the bank"
      call="banks.export"
      :input="{ id: rig.designId }"
      :design="rig.design"
    >
      A MAT file with every filter set and its pose, which SciPy, Octave and MATLAB load. For a convolver that
      follows no head, “Filters” exports the nominal position's set.
      <template #afterwards>
        <p class="muted">
          This plays it with no window, with the rig’s outputs and tracker.
          <code>transaural devices</code> lists what to put for API and NAME. For live sound, give
          <code>--input 3,4</code> or the like instead of the file.
        </p>
        <CommandLine :command="playCommand(rig.design, rig.setup)" />
      </template>
    </SingleFile>
    <SingleFile
      v-else-if="choices.part === 'service' && rig.design"
      :title="`Play through “${rig.design.name}” from login on`"
      label="Save the unit"
      call="export.service"
      :input="{ id: rig.designId, settings: service }"
      :design="rig.design"
    >
      A systemd user unit for this Linux computer. It makes the filters the default output, and waits whenever
      the sound card or the sound server has gone. Find the volume in Listen first.
      <template #settings><SettingsForm v-model="service" :schema="serviceSettings" /></template>
      <template #afterwards>
        <p class="muted">Then run this in the folder that you saved it to.</p>
        <CommandLine :command="SERVICE_COMMAND" />
      </template>
    </SingleFile>
    <SingleFile
      v-else-if="choices.part === 'report' && hasTakes"
      :title="`Report on “${rig.session?.name}”`"
      label="Save the report"
      call="export.report"
      :input="{ sessionId: rig.sessionId, designId: allDesigns ? null : (rig.design?.id ?? null) }"
    >
      The set-up, notes, photos, findings, settings, verdicts, plots and tables in one HTML file. It needs no
      other file, and any browser prints it or turns it into a PDF.
      <template v-if="rig.design && designCount > 1" #settings>
        <SwitchField
          v-model="allDesigns"
          :label="`All ${designCount} designs of the session`"
          help="Turned off, the report covers only the selected design."
        />
      </template>
    </SingleFile>
    <NeedsMeasurement v-else-if="choices.part !== 'filters' && rig.measured.length === 0" />
    <SessionExport v-else-if="choices.part === 'session'" class="grow" />
    <PathsExport
      v-else-if="choices.part === 'filters' || choices.part === 'plant'"
      :key="choices.part"
      :kind="choices.part"
      class="grow"
    />
  </div>
</template>
