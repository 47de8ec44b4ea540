<script setup lang="ts">
import { AudioWaveform } from '@lucide/vue'
import { computed, provide, ref, watch } from 'vue'
import { takesOf } from '#shared/rig/queries'
import type { Position } from '#shared/rig/records'
import { PATH_NAMES } from '#shared/signal/pair'
import { edit } from '../../lab/edit'
import { usePlants } from '../../lab/use-plants'
import { factsOf } from '../../parts/take-words'
import FrequencyPlot from '../../plots/FrequencyPlot.vue'
import LinePlot from '../../plots/LinePlot.vue'
import { AMPLITUDE_AXIS } from '../../plots/path-traces'
import type { Axis, Trace } from '../../plots/trace'
import { PLOT_SUBJECT } from '../../plots/use-pins'
import { selection, useRig } from '../../stores/rig'
import { optionsByName } from '../../ui/field'
import FindingList from '../../ui/FindingList.vue'
import { formatTime } from '../../ui/format'
import GateHandle from './GateHandle.vue'
import RecordingPlots from './RecordingPlots.vue'
import {
  CONDITION_PLOT,
  conditionTraces,
  curveTrace,
  type PATH_CURVES,
  pathTraces,
  SHADOWING_PLOT,
  shadowingTraces,
  shownPlant,
} from '../../plots/plant-traces'

export type InspectPage = 'frequency' | 'time' | 'phase' | 'recording'

/** The plots of a position's takes. Their settings go into `side`, below the list of positions. */
const { position, page } = defineProps<{ position: Position; page: InspectPage; side: HTMLElement | null }>()

const GATE = { minMs: 1, maxMs: 2000 }

const rig = useRig()
const names = computed(() => rig.loudspeakers.map(({ name }) => name))
const isPair = computed(() => names.value.length === 2)
const paths = computed(() => {
  const labels = isPair.value ? PATH_NAMES : names.value.flatMap((name) => [`${name} → L`, `${name} → R`])
  return [{ value: 'all', label: 'All' } as const, ...labels.map((label, value) => ({ value, label }))]
})
const path = ref<number | 'all'>('all')
watch(
  () => names.value.length,
  () => (path.value = 'all'),
  { flush: 'sync' },
)
const overlaidIds = ref<string[]>([])
const curveId = ref<string | null>(null)

const inUse = computed(() => rig.measured.find((each) => each.position.id === position.id)?.take)
/** The take in use, and then the position's other takes that have a plant, the newest first. */
const takes = computed(() =>
  (rig.session ? takesOf(rig.rig, rig.session, rig.systemId) : [])
    .filter((each) => each.positionId === position.id && each.kind === 'plant' && each.status !== 'failed')
    .reverse()
    .sort((a, b) => Number(b === inUse.value) - Number(a === inUse.value)),
)
const takeId = selection(() => takes.value, 0)
const take = computed(() => takes.value.find(({ id }) => id === takeId.value))
const takeOptions = computed(() =>
  takes.value.map((each) => ({
    value: each.id,
    label: each === inUse.value ? 'In use' : formatTime(each.createdAt),
  })),
)
provide(PLOT_SUBJECT, () => `${position.name}${take.value === inUse.value ? '' : ', other take'}`)

const others = computed(() => rig.measured.filter((each) => each.position.id !== position.id))
const overlaid = computed(() => others.value.filter((each) => overlaidIds.value.includes(each.position.id)))
const chosen = computed(() => (take.value ? [{ position, take: take.value }, ...overlaid.value] : []))
const plants = usePlants(
  () => chosen.value.map(({ take }) => take.id),
  () => rig.system.loudspeakerIds,
)

const storedGateMs = computed(() => rig.session?.gateMs ?? null)
/** Follows a drag at once, and is stored when the drag ends. */
const gateMs = ref(storedGateMs.value)
watch(storedGateMs, (stored) => (gateMs.value = stored))
const storeGate = (value: number | null): void =>
  void edit('sessions.update', { id: rig.sessionId, gateMs: value })

const shown = computed(() => {
  // Plots over time show the whole response, and so need not be worked out again during a drag.
  const gate = page === 'time' ? null : gateMs.value
  return chosen.value.flatMap((each) => {
    const plant = plants.loaded.get(each.take.id)
    return plant ? [shownPlant(each.position.name, plant, gate, isPair.value ? undefined : names.value)] : []
  })
})
const curves = (curve: keyof typeof PATH_CURVES): Trace[] => pathTraces(shown.value, path.value, curve)
const impulses = computed(() => curves('impulse'))
const energies = computed(() => curves('energy'))
const levels = computed(() => {
  const traces = curves('level')
  const curve = rig.rig.curves.find(({ id }) => id === curveId.value)
  return curve && traces[0] ? [...traces, curveTrace(curve, traces[0])] : traces
})

/** The plots open on the early part, and zoom out to the whole response. */
function timeAxis(firstMs: number): Axis {
  const { x = [firstMs] } = impulses.value[0] ?? {}
  return {
    label: 'Time from the first arrival',
    unit: 'ms',
    min: -firstMs / 20,
    max: Math.min(firstMs, x[x.length - 1]),
  }
}
const timePlots = computed(() => [
  { title: 'Impulse responses', traces: impulses.value, x: timeAxis(20), y: AMPLITUDE_AXIS },
  {
    title: 'Energy-time curves',
    traces: energies.value,
    x: timeAxis(Math.max(100, 1.2 * (storedGateMs.value ?? 0))),
    y: { label: 'Level', unit: 'dB', span: 80 },
  },
])
</script>

<template>
  <EmptyState
    v-if="!take"
    class="card"
    :title="`“${position.name}” has no take of “${rig.system.name}” yet`"
    :icon="AudioWaveform"
  />
  <template v-else>
    <Teleport v-if="side" :to="side">
      <PanelSection title="Show">
        <SelectField
          v-if="takes.length > 1"
          v-model="takeId"
          label="Take"
          :options="takeOptions"
          help="Shows another take of this position. Designs go on using the one in use."
        />
        <SelectField
          v-model="path"
          label="Paths"
          :options="paths"
          help="With a single path, each overlaid position has a colour of its own."
        />
        <NumberField
          :model-value="gateMs"
          label="Gate"
          unit="ms"
          :min="GATE.minMs"
          :max="GATE.maxMs"
          automatic="none"
          help="Ends all paths this many ms after the first arrival, here and in new designs. Empty leaves it to each method."
          @update:model-value="storeGate"
        />
        <SelectField
          v-if="rig.rig.curves.length > 0"
          v-model="curveId"
          label="Overlay curve"
          :options="[{ value: null, label: 'None' }, ...optionsByName(rig.rig.curves)]"
          help="An imported curve to draw over the frequency responses, moved to their level."
        />
      </PanelSection>
      <PanelSection v-if="others.length > 0" title="Overlay">
        <div>
          <SwitchField
            :model-value="overlaid.length === others.length"
            label="All positions"
            help="Draws every measured position behind the chosen one."
            @update:model-value="overlaidIds = $event ? rig.measured.map((each) => each.position.id) : []"
          />
          <SwitchField
            v-for="{ position: other } in others"
            :key="other.id"
            v-model="overlaidIds"
            :value="other.id"
            :label="other.name"
            help="Draws this position behind the chosen one."
          />
        </div>
      </PanelSection>
      <PanelSection title="This take" class="small">
        <div class="muted">
          <p v-for="fact in factsOf(take)" :key="fact">{{ fact }}</p>
        </div>
        <FindingList :findings="take.findings" />
      </PanelSection>
    </Teleport>

    <MessageBox v-for="[id, error] in plants.errors" :key="id" severity="error" :text="error" />
    <div v-if="page === 'frequency'" class="plot-grid">
      <FrequencyPlot class="wide" title="Frequency responses" :traces="levels" />
      <FrequencyPlot v-bind="SHADOWING_PLOT" :traces="shadowingTraces(shown)" />
      <FrequencyPlot v-bind="CONDITION_PLOT" :traces="conditionTraces(shown)" />
    </div>
    <div v-else-if="page === 'time'" class="plot-grid">
      <LinePlot
        v-for="plot in timePlots"
        :key="plot.title"
        v-slot="{ view, area }"
        class="wide"
        v-bind="plot"
      >
        <GateHandle :gate-ms :view :area v-bind="GATE" @move="gateMs = $event" @settle="storeGate(gateMs)" />
      </LinePlot>
    </div>
    <div v-else-if="page === 'phase'" class="plot-grid">
      <FrequencyPlot
        class="wide"
        title="Phase, with the first arrival's delay taken out"
        :traces="curves('phase')"
        :y="{ label: 'Phase', unit: '°', min: -180, max: 180 }"
        :smoothing="6"
      />
      <FrequencyPlot
        class="wide"
        title="Group delay, after the first arrival"
        :traces="curves('groupDelay')"
        :y="{ label: 'Delay', unit: 'ms' }"
        :smoothing="3"
      />
    </div>
    <RecordingPlots v-else :key="take.loudspeakers.length" :take />
  </template>
</template>
