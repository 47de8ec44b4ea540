<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import AppButton from '../../ui/AppButton.vue'
import PanelSection from '../../ui/PanelSection.vue'
import SelectField from '../../ui/SelectField.vue'
import { useImport } from './use-import'
import { PATH_NAMES, type PerPath } from '#shared/signal/pair'

const ROUTES: PerPath<string> = {
  LL: 'Left loudspeaker to left ear',
  LR: 'Left loudspeaker to right ear',
  RL: 'Right loudspeaker to left ear',
  RR: 'Right loudspeaker to right ear',
}

const draft = useImport()
const options = computed(() =>
  (draft.preview.value?.channelLabels ?? []).map((label, index) => ({
    value: index + 1,
    label: `${index + 1} · ${label}`,
  })),
)

/** 0 until a path has its channel. The lab is asked only when all four have. */
const channels = ref<readonly number[]>([])
watch(
  () => [draft.preview.value?.channels?.join(), draft.files],
  () => (channels.value = draft.preview.value?.channels ?? [0, 0, 0, 0]),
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

const reorder = (order: readonly number[]): void => assign(order.map((index) => channels.value[index]))
</script>

<template>
  <PanelSection v-if="options.length >= PATH_NAMES.length" title="Paths">
    <div v-for="(name, path) in PATH_NAMES" :key="name" class="row">
      <span class="tag" :style="{ borderColor: `var(--${name})` }" aria-hidden="true">{{ name }}</span>
      <SelectField
        class="grow"
        layout="bare"
        :label="`Channel of ${name}`"
        :help="`${ROUTES[name]}. The choice holds for every position.`"
        :options
        :model-value="channels[path]"
        @update:model-value="pick(path, $event)"
      />
    </div>
    <div class="row">
      <AppButton class="grow" @click="reorder([2, 3, 0, 1])">Swap loudspeakers</AppButton>
      <AppButton class="grow" @click="reorder([1, 0, 3, 2])">Swap ears</AppButton>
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
