<script setup lang="ts">
import { RefreshCw } from '@lucide/vue'
import { playbackSettings } from '#shared/playback/settings'
import { outputsOf } from '#shared/rig/loudspeakers'
import { useRig } from '../../stores/rig'
import { useVerification } from '../../stores/verification'
import { optionsByName, optionsOf } from '../../ui/field'
import ChannelPair from './ChannelPair.vue'
import { useHead } from './head/use-head'
import { usePlayback } from './playback-store'
import { useRoute } from './route'

const KINDS = optionsOf({ loudspeakers: 'Loudspeakers', headphones: 'Headphones' })
const LIST = new Intl.ListFormat('en-GB')

const rig = useRig()
const verification = useVerification()
const playback = usePlayback()
const head = useHead()
const route = useRoute()
</script>

<template>
  <PanelSection title="Output">
    <SelectField
      v-model="route.outputKind"
      label="Play on"
      help="Headphones play a prediction of what the loudspeakers would bring to the ears."
      :options="KINDS"
    />
    <p v-if="route.output?.kind === 'headphones'" class="muted small">On “{{ route.output.device }}”.</p>
    <p v-else-if="route.output && rig.setup.device" class="muted small">
      “{{ rig.system.name }}”, on outputs {{ LIST.format(outputsOf(rig.loudspeakers).map(String)) }} of “{{
        rig.setup.device.outputDevice
      }}”.
    </p>
    <details>
      <summary class="muted">
        {{ route.outputKind === 'headphones' ? 'Device and position' : 'More settings' }}
      </summary>
      <div class="stack tight">
        <template v-if="route.outputKind === 'headphones'">
          <SelectField
            v-if="!head.bank"
            :model-value="playback.previewed?.position.id ?? ''"
            :options="optionsByName(playback.places.map(({ position }) => position))"
            placeholder="None"
            label="Head position"
            help="The headphones play what the dummy head would hear at this measured position."
            @update:model-value="verification.positionId = $event"
          />
          <SelectField
            v-model="route.headphonesId"
            label="Output device"
            help="The device that the headphones are on. Each output keeps a volume of its own."
            layout="stacked"
            placeholder="None found"
            :options="optionsByName(route.headphones)"
          />
          <AppButton :icon="RefreshCw" @click="route.refresh">Look for devices again</AppButton>
          <ChannelPair
            v-model="route.headphoneChannels"
            noun="output"
            help="The channel that this side of the headphones is on."
          />
        </template>
        <SettingsForm
          v-model="route.settings"
          :schema="playbackSettings"
          :omit="['volumeDb', playback.hasShortBuffer ? 'bufferMs' : 'trackedBufferMs']"
        />
      </div>
    </details>
  </PanelSection>
</template>
