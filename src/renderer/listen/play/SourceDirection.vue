<script setup lang="ts">
import { ref } from 'vue'
import { trash } from '../../lab/edit'
import { useAction } from '../../lab/use-action'
import { useRig } from '../../stores/rig'
import { optionsByName, optionsOf } from '../../ui/field'
import AzimuthDial from './AzimuthDial.vue'
import { KEMAR, usePlayback } from './playback-store'
import { Plus, Trash2 } from '@lucide/vue'
import type { NamedBytes } from '#shared/formats/named-bytes'

const AIMS = optionsOf({ left: 'Left ear', both: 'Both ears', right: 'Right ear', placed: 'Placed' })

const rig = useRig()
const playback = usePlayback()
const adding = useAction('hrirSets.add')
const asking = ref(false)

async function add([file]: NamedBytes[]): Promise<void> {
  const id = await adding.run({ file })
  if (!id) return
  playback.headId = id
  asking.value = false
}
</script>

<template>
  <SegmentedControl v-model="playback.aim.at" label="Direction" :options="AIMS" />

  <AzimuthDial
    class="grow"
    v-bind="playback.aim"
    :loudspeakers="rig.loudspeakers"
    @place="(azimuthDeg) => Object.assign(playback.aim, { at: 'placed', azimuthDeg })"
  />
  <div class="row head" :class="{ unused: playback.aim.at !== 'placed' }">
    <SelectField
      v-model="playback.headId"
      class="grow"
      layout="stacked"
      label="Placed with"
      help="The head whose responses give a placed source its direction."
      :options="optionsByName(playback.heads)"
    />
    <AppButton :icon="Plus" @click="asking = true">SOFA set</AppButton>
    <AppButton
      v-if="playback.headId !== KEMAR"
      :icon="Trash2"
      label="Delete this SOFA set"
      @click="trash('trash.record', { collection: 'hrirSets', id: playback.headId })"
    />
  </div>
  <ModalDialog v-if="asking" title="Add a head" @close="asking = false">
    <FileDrop label="Open a SOFA file" accept=".sofa" :disabled="adding.busy" @files="add">
      Free-field head-related impulse responses. The file is kept in the rig.
    </FileDrop>
    <ProgressBar v-if="adding.busy" label="Reading the set" :work="adding" />
    <MessageBox severity="error" :text="adding.error" />
  </ModalDialog>
</template>

<style scoped>
.head {
  align-items: end;
}

/* It keeps its room, or the dial would shrink under the pointer as a drag begins. */
.unused {
  visibility: hidden;
}
</style>
