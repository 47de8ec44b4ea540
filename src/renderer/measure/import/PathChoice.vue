<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { pathNamesFor } from '#shared/signal/paths'
import { loudspeakerColour } from '../../plots/trace'
import { useRig } from '../../stores/rig'
import { optionsOf } from '../../ui/field'
import { useImport } from './use-import'

const AXES = optionsOf({ loudspeaker: 'Loudspeakers', ear: 'Ears' })

const rig = useRig()
const draft = useImport()
const isPair = computed(() => rig.loudspeakers.length === 2)
const paths = computed(() =>
  pathNamesFor('plant', rig.loudspeakers.length).map((name, path) => ({
    name,
    colour: isPair.value ? name : loudspeakerColour(path >> 1),
    route: `${rig.loudspeakers[path >> 1].name} to the ${path % 2 ? 'right' : 'left'} ear`,
  })),
)
const options = computed(() =>
  (draft.preview.value?.channelLabels ?? []).map((label, index) => ({
    value: index + 1,
    label: `${index + 1} · ${label}`,
  })),
)

/** 0 until a path has its channel. The lab is asked only when all have. */
const channels = ref<readonly number[]>([])
watch(
  () => [draft.preview.value?.channels?.join(), draft.files, paths.value.length],
  () => (channels.value = draft.preview.value?.channels ?? paths.value.map(() => 0)),
  { immediate: true },
)

function assign(next: readonly number[]): void {
  channels.value = next
  if (!next.includes(0)) draft.choose({ channels: [...next] })
}

/** A channel that another path has changes places with it, so that none is ever used twice. */
function pick(path: number, channel: number): void {
  const old = channels.value
  assign(old.map((other, index) => (index === path ? channel : other === channel ? old[path] : other)))
}

/** Paths count the ear in their lowest bit and the loudspeaker of a pair in the next. */
const swap = (bit: 1 | 2): void => assign(channels.value.map((_, path) => channels.value[path ^ bit]))
</script>

<template>
  <PanelSection v-if="options.length >= paths.length" title="Paths">
    <SelectField
      v-if="draft.preview.value?.firstAxis"
      label="First axis counts"
      help="The array holds two loudspeakers by two ears, and does not say which come first."
      :options="AXES"
      :model-value="draft.preview.value.firstAxis"
      @update:model-value="draft.choose({ firstAxis: $event, channels: undefined })"
    />
    <div v-for="({ name, colour, route }, path) in paths" :key="name" class="row">
      <span class="tag" :style="{ borderColor: `var(--${colour})` }" aria-hidden="true">{{ name }}</span>
      <SelectField
        class="grow"
        layout="bare"
        :label="`Channel of ${name}`"
        :help="`${route}. The choice holds for every position.`"
        :options
        :model-value="channels[path]"
        @update:model-value="pick(path, $event)"
      />
    </div>
    <div class="row">
      <AppButton v-if="isPair" class="grow" @click="swap(2)">Swap loudspeakers</AppButton>
      <AppButton class="grow" @click="swap(1)">Swap ears</AppButton>
    </div>
  </PanelSection>
</template>

<style scoped>
.tag {
  width: 30px;
  padding-left: 6px;
  border-left: 4px solid;
  font-weight: 600;
}
</style>
