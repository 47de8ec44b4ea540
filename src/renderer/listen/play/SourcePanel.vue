<script setup lang="ts">
import { OWN_OUTPUT_NAME } from '#shared/playback/own-output'
import { optionsByName, optionsOf } from '../../ui/field'
import ChannelPair from './ChannelPair.vue'
import FileSource from './FileSource.vue'
import { usePlayback } from './playback-store'
import { useRoute } from './route'

const KINDS = optionsOf({ noise: 'Pink noise', file: 'File', input: 'Live input' })
/** Elsewhere a virtual cable is used, and only the user can make that the default. */
const CAN_MAKE_DEFAULT = navigator.userAgent.includes('Linux')

const playback = usePlayback()
const route = useRoute()
</script>

<template>
  <PanelSection title="Source">
    <SwitchField
      v-model="route.isComputersOutput"
      label="Use as this computer’s output"
      help="Whatever other programs play goes through the filters, for as long as the sound is on."
    />
    <SelectField
      v-if="!route.isComputersOutput"
      v-model="route.ownSourceKind"
      label="Sound"
      help="What is played through the filters."
      :options="KINDS"
    />
    <template v-if="route.sourceKind === 'programs'">
      <SwitchField
        v-if="CAN_MAKE_DEFAULT"
        v-model="route.makeDefault"
        label="Make it the default"
        help="Every program then plays through the filters. The former default comes back when the sound stops."
      />
      <p class="muted small" role="status">
        {{
          playback.status?.advice ??
          (CAN_MAKE_DEFAULT
            ? `Play makes an output named “${OWN_OUTPUT_NAME}”.`
            : 'Play looks for a virtual cable.')
        }}
      </p>
    </template>
    <p v-else-if="route.sourceKind === 'noise'" class="muted small">
      Send it to one ear. Where cancellation works, it sits right at that ear and not at a loudspeaker.
    </p>
    <FileSource v-else-if="route.sourceKind === 'file'" />
    <template v-else>
      <SelectField
        v-model="route.inputName"
        label="Input device"
        layout="stacked"
        placeholder="None"
        :options="optionsByName(route.inputs)"
      />
      <ChannelPair
        v-model="route.inputChannels"
        noun="input"
        help="Give one channel twice for a mono source."
      />
      <MessageBox v-if="route.outputKind === 'loudspeakers'" severity="warning">
        A microphone that hears the loudspeakers will howl. Use a line input, not the ears.
      </MessageBox>
    </template>
  </PanelSection>
</template>
