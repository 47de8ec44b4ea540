<script setup lang="ts">
import { Gauge, Volume2 } from '@lucide/vue'
import { computed, ref, shallowRef, watch } from 'vue'
import { degrees } from '#shared/geometry'
import type { Finding } from '#shared/measurement/findings'
import { idsOf, type Loudspeaker } from '#shared/rig/loudspeakers'
import { useAction } from '../../lab/use-action'
import PlacesPrompt from '../../parts/PlacesPrompt.vue'
import { useNavigation } from '../../stores/navigation'
import { useRig } from '../../stores/rig'
import type { Column } from '../../ui/columns'
import FigureTable from '../../ui/FigureTable.vue'
import FindingList from '../../ui/FindingList.vue'
import { formatAzimuth, formatNumber } from '../../ui/format'
import TopView from '../../ui/TopView.vue'

const COLUMNS: Column<Loudspeaker>[] = [
  { heading: 'Loudspeaker', value: (each) => `${rig.loudspeakers.indexOf(each) + 1}. ${each.name}` },
  { heading: 'Output', value: ({ output }) => output },
  {
    heading: 'To the left',
    value: ({ place }) => formatAzimuth(Math.round(degrees(Math.atan2(place.yM, place.xM)))),
  },
  { heading: 'Away', value: ({ place }) => formatNumber(Math.hypot(place.xM, place.yM), 2, 'm') },
]

const rig = useRig()
const navigation = useNavigation()
const wiring = useAction('devices.checkWiring', { sound: true })
const level = useAction('devices.checkLevel', { sound: true })
const sounding = ref<number | null>(null)
const results = shallowRef<readonly Pick<Finding, 'severity' | 'message'>[]>([])
const isPlacing = ref(false)
const disabled = computed(() => !rig.setup.device || wiring.busy || level.busy)

function clear(): void {
  results.value = []
  wiring.reset()
  level.reset()
}
watch(() => rig.systemId, clear)

/** One chirp on each of these in turn, until one is stopped or refused. */
async function play(loudspeakers: readonly Loudspeaker[]): Promise<void> {
  clear()
  for (const { id } of loudspeakers) {
    sounding.value = idsOf(rig.loudspeakers).indexOf(id)
    const finding = await wiring.run({ systemId: rig.systemId, loudspeakerId: id })
    if (!finding) break
    results.value = [...results.value, finding]
  }
  sounding.value = null
}

async function checkLevel(): Promise<void> {
  clear()
  const check = await level.run({ systemId: rig.systemId })
  if (!check) return
  const dbfs = (db: number): string => formatNumber(db, 0, 'dBFS')
  const noise = `The noise floor is ${check.noiseDb.map(dbfs).join(' on the left and ')} on the right.`
  const margins = check.loudspeakers.map(
    ({ name, aboveNoiseDb }) => `${name} ${formatNumber(aboveNoiseDb, 0, 'dB')}`,
  )
  const setting = `The sweeps will play at ${dbfs(check.levelDb)}. Above the noise: ${margins.join(', ')}.`
  results.value = [
    { severity: 'info', message: margins.length === 0 ? noise : `${noise} ${setting}` },
    ...check.findings,
  ]
}
</script>

<template>
  <div class="card wiring">
    <div class="scroll">
      <PanelSection :title="`Check “${rig.system.name}”`">
        <FigureTable :rows="rig.loudspeakers" :columns="COLUMNS" aria-label="Wiring" />
        <div class="row wrap">
          <AppButton
            :icon="Volume2"
            :disabled
            data-help="Plays one chirp on each loudspeaker in turn, and says what the ears heard."
            @click="play(rig.loudspeakers)"
            >Check the wiring</AppButton
          >
          <AppButton
            :icon="Gauge"
            :disabled
            data-help="Reads the noise floor, then ramps up to a good level. It never passes the ceiling."
            @click="checkLevel"
            >Check the level</AppButton
          >
          <AppButton @click="isPlacing = true">Edit the places</AppButton>
          <AppButton v-if="navigation.isLab" @click="navigation.go('placement')">Try placements</AppButton>
        </div>
        <MessageBox v-if="!rig.setup.device"
          >Choose an audio device first. Measurements can also be imported with none.</MessageBox
        >
        <PlacesPrompt v-model="isPlacing" />
        <ProgressBar v-if="level.busy" label="Checking the level" :work="level" />
        <MessageBox severity="error" :text="wiring.error ?? level.error" />
        <FindingList :findings="results" />
      </PanelSection>
      <PanelSection title="One at a time" folded>
        <div class="two-columns">
          <AppButton
            v-for="each in rig.loudspeakers"
            :key="each.id"
            :aria-label="`Play ${each.name}`"
            :icon="Volume2"
            :disabled
            @click="play([each])"
            ><span class="ellipsis">{{ each.name }}</span></AppButton
          >
        </div>
      </PanelSection>
    </div>
    <TopView :loudspeakers="rig.loudspeakers" :active="sounding" />
  </div>
</template>

<style scoped>
.wiring {
  display: grid;
  flex: 1 0 300px;
  grid-template: minmax(0, 1fr) / minmax(0, 3fr) minmax(0, 2fr);
  contain: size;
}

:deep(:is(th, td)) {
  padding-block: 3px;
}
</style>
