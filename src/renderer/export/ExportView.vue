<script setup lang="ts">
import { computed, watch } from 'vue'
import { isBank } from '#shared/rig/design-kinds'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'
import NeedsDesign from '../parts/NeedsDesign.vue'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import SegmentedControl from '../ui/SegmentedControl.vue'
import BankExport from './BankExport.vue'
import { type Part, useExportChoices } from './choices'
import PathsExport from './PathsExport.vue'
import ReportExport from './ReportExport.vue'
import RigExport from './RigExport.vue'
import ServiceExport from './ServiceExport.vue'
import SessionExport from './SessionExport.vue'

const PARTS = optionsOf<Part>({
  bank: 'Bank',
  filters: 'Filters',
  service: 'At login',
  plant: 'One position',
  session: 'All positions',
  report: 'Report',
  rig: 'Whole rig',
})

const rig = useRig()
const choices = useExportChoices()
const parts = computed(() => PARTS.filter(({ value }) => value !== 'bank' || isBank(rig.design)))
/** A report covers every system, and a session may hold nothing but verifications. */
const hasTakes = computed(() => rig.rig.takes.some(({ sessionId }) => sessionId === rig.sessionId))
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
    <div class="row"><SegmentedControl v-model="choices.part" label="What to export" :options="parts" /></div>
    <RigExport v-if="choices.part === 'rig'" />
    <BankExport v-else-if="choices.part === 'bank'" />
    <NeedsDesign v-else-if="['filters', 'service'].includes(choices.part) && !rig.design" />
    <ServiceExport v-else-if="choices.part === 'service'" />
    <ReportExport v-else-if="choices.part === 'report' && hasTakes" />
    <NeedsMeasurement v-else-if="choices.part !== 'filters' && rig.measured.length === 0" />
    <SessionExport v-else-if="choices.part === 'session'" class="grow" />
    <PathsExport
      v-else-if="choices.part !== 'report'"
      :key="choices.part"
      :kind="choices.part"
      class="grow"
    />
  </div>
</template>
