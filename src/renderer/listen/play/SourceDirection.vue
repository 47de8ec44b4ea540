<script setup lang="ts">
import { Trash2 } from '@lucide/vue'
import { ref } from 'vue'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { trash } from '../../lab/edit'
import { useAction } from '../../lab/use-action'
import { useRig } from '../../stores/rig'
import { optionsOf } from '../../ui/field'
import AzimuthDial from './AzimuthDial.vue'
import { usePlayback } from './playback-store'

const AIMS = optionsOf({ left: 'Left ear', both: 'Both ears', right: 'Right ear', placed: 'Placed' })

const rig = useRig()
const playback = usePlayback()
const adding = useAction('hrirSets.add')
const asking = ref(false)

async function add([file]: NamedBytes[]): Promise<void> {
  const id = await adding.run({ file })
  if (!id) return
  playback.hrirSetId = id
  asking.value = false
}
</script>

<template>
  <SelectField v-model="playback.aim.at" label="Direction" layout="bare" :options="AIMS" />

  <AzimuthDial
    class="grow"
    v-bind="playback.aim"
    :loudspeakers="rig.loudspeakers"
    @place="(azimuthDeg) => Object.assign(playback.aim, { at: 'placed', azimuthDeg })"
  />
  <AppButton
    variant="quiet"
    class="ellipsis"
    :class="{ unused: playback.aim.at !== 'placed' }"
    @click="asking = true"
  >
    Placed with {{ rig.heads.find(({ value }) => value === playback.hrirSetId)?.label }}
  </AppButton>
  <ModalDialog
    v-if="asking"
    title="The head that gives a placed source its direction"
    @close="asking = false"
  >
    <div class="row">
      <SelectField
        v-model="playback.hrirSetId"
        class="grow"
        layout="bare"
        label="Head"
        :options="rig.heads"
      />
      <AppButton
        v-if="playback.hrirSetId"
        :icon="Trash2"
        label="Delete this SOFA set"
        @click="trash('trash.record', { collection: 'hrirSets', id: playback.hrirSetId })"
      />
    </div>
    <FileDrop label="Open a SOFA file" accept=".sofa" :disabled="adding.busy" @files="add">
      Free-field head-related impulse responses. The file is kept in the rig.
    </FileDrop>
    <ProgressBar v-if="adding.busy" label="Reading the set" :work="adding" />
    <MessageBox severity="error" :text="adding.error" />
  </ModalDialog>
</template>

<style scoped>
/* It keeps its room, or the dial would shrink under the pointer as a drag begins. */
.unused {
  visibility: hidden;
}
</style>
