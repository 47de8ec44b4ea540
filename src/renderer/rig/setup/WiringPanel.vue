<script setup lang="ts">
import { ArrowRight, Gauge, Volume2 } from '@lucide/vue'
import { computed, ref, shallowRef, watch } from 'vue'
import type { Finding } from '#shared/measurement/findings'
import { useAction } from '../../lab/use-action'
import { useNavigation } from '../../stores/navigation'
import { useRig } from '../../stores/rig'
import AppButton from '../../ui/AppButton.vue'
import FindingList from '../../ui/FindingList.vue'
import { formatNumber } from '../../ui/format'
import MessageBox from '../../ui/MessageBox.vue'
import PanelSection from '../../ui/PanelSection.vue'
import ProgressBar from '../../ui/ProgressBar.vue'
import TopView from '../../ui/TopView.vue'

const rig = useRig()
const navigation = useNavigation()
const wiring = useAction('devices.checkWiring', { sound: true })
const level = useAction('devices.checkLevel', { sound: true })
const sounding = ref<number | null>(null)
const results = shallowRef<readonly Pick<Finding, 'severity' | 'message'>[]>([])
const isPair = computed(() => rig.loudspeakers.length === 2)
const disabled = computed(() => !rig.setup.device || wiring.busy || level.busy)

function clear(): void {
  results.value = []
  wiring.reset()
  level.reset()
}
watch(() => rig.systemId, clear)

async function play(index: number): Promise<void> {
  clear()
  sounding.value = index
  const finding = await wiring.run({ systemId: rig.systemId, loudspeakerId: rig.loudspeakers[index].id })
  sounding.value = null
  if (finding) results.value = [finding]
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
  <PanelSection :title="`Check “${rig.system.name}”`">
    <TopView class="grow drawing" :loudspeakers="rig.loudspeakers" :active="sounding" />
    <FindingList :findings="results" />
    <MessageBox severity="error" :text="wiring.error ?? level.error" />
    <MessageBox v-if="!rig.setup.device"
      >Choose an audio device first. Measurements can also be imported with none.</MessageBox
    >
    <ProgressBar v-if="level.busy" label="Checking the level" :work="level" />
    <div class="two-columns">
      <AppButton
        v-for="({ id, name }, index) in rig.loudspeakers"
        :key="id"
        :aria-label="isPair ? undefined : `Play ${index + 1} ${name}`"
        :title="name"
        :icon="Volume2"
        :disabled
        :data-help="`Plays one chirp on “${name}”, and says what the ears heard.`"
        @click="play(index)"
        ><span class="ellipsis">{{
          isPair ? ['Play left', 'Play right'][index] : `${index + 1} ${name}`
        }}</span></AppButton
      >
    </div>
    <AppButton
      :icon="Gauge"
      :disabled
      data-help="Reads the noise floor, then ramps up to a good level. It never passes the ceiling."
      @click="checkLevel"
      >Check the level</AppButton
    >
    <AppButton
      variant="primary"
      :icon="ArrowRight"
      @click="navigation.go(rig.setup.device ? 'wizard' : 'import')"
      >{{ rig.setup.device ? 'Go on to the sweeps' : 'Import measurements' }}</AppButton
    >
  </PanelSection>
</template>

<style scoped>
.drawing {
  min-height: 180px;
}
</style>
