<script setup lang="ts">
import { computed } from 'vue'
import type { Band } from '#shared/signal/spectrum'
import { edit } from '../lab/edit'
import { useDraft } from '../stores/draft'
import AppBadge from '../ui/AppBadge.vue'
import AppButton from '../ui/AppButton.vue'
import NumberField from '../ui/NumberField.vue'
import SwitchField from '../ui/SwitchField.vue'

/** No rig has a rate above twice this, so a band that ends here limits nothing. */
const UNLIMITED: Band = { lowHz: 0, highHz: 96000 }

const draft = useDraft()

/** The bands that the design on show found, by loudspeaker id. */
const found = computed(() => {
  const preview = draft.preview.value
  const nyquistHz = (preview?.design.filters.sampleRateHz ?? 0) / 2
  return new Map(
    preview?.design.usableBands.map(({ lowHz, highHz }, index) => [
      preview.recipe.loudspeakerIds?.[index],
      { lowHz, highHz: highHz < nyquistHz ? highHz : UNLIMITED.highHz },
    ]),
  )
})

const rows = computed(() =>
  draft.available.map((loudspeaker) => ({
    ...loudspeaker,
    rank: draft.loudspeakerIds.indexOf(loudspeaker.id),
    isGiven: loudspeaker.band !== null,
    band: loudspeaker.band ?? found.value.get(loudspeaker.id) ?? UNLIMITED,
  })),
)

const EDGES = [
  { key: 'lowHz', word: 'from', help: 'The filters do not drive this loudspeaker below this frequency.' },
  { key: 'highHz', word: 'to', help: 'The filters do not drive this loudspeaker above this frequency.' },
] as const

function setBand(id: string, band: Band | null): void {
  void edit('loudspeakers.update', { changes: [{ id, band }] })
}
</script>

<template>
  <div class="card fitted">
    <table aria-label="Loudspeakers">
      <thead>
        <tr>
          <th>Loudspeaker</th>
          <th class="number">Usable from</th>
          <th class="number">Usable to</th>
          <th>Band</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="{ id, name, rank, band, isGiven } in rows" :key="id">
          <th scope="row">
            <SwitchField
              v-if="rows.length > 2"
              :model-value="rank >= 0"
              :label="name"
              :disabled="rank >= 0 && draft.loudspeakerIds.length === 2"
              help="Whether the design drives this loudspeaker. Outside the design’s band, stereo plays on the main pair."
              @update:model-value="draft.setUsed(id, $event)"
            >
              <AppBadge v-if="rank === 0 || rank === 1">main {{ rank === 0 ? 'left' : 'right' }}</AppBadge>
            </SwitchField>
            <template v-else>{{ name }}</template>
          </th>
          <td v-for="{ key, word, help } in EDGES" :key="key" class="edge">
            <NumberField
              :model-value="band[key] === UNLIMITED[key] ? null : band[key]"
              :label="`${name} is usable ${word}`"
              :help
              layout="bare"
              unit="Hz"
              automatic="no limit"
              :min="key === 'lowHz' ? 0 : band.lowHz + 1"
              :max="key === 'lowHz' ? band.highHz - 1 : UNLIMITED.highHz"
              @update:model-value="setBand(id, { ...band, [key]: $event })"
              @clear="setBand(id, { ...band, [key]: UNLIMITED[key] })"
            />
          </td>
          <td class="origin">
            <AppButton
              v-if="isGiven"
              variant="quiet"
              data-help="Forgets the band that you set, and finds it from the loudspeaker’s response."
              @click="setBand(id, null)"
              >Find again</AppButton
            >
            <span v-else class="muted small">{{ rank >= 0 ? 'found from its response' : 'not used' }}</span>
          </td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
tbody :is(th, td) {
  padding-block: 2px;
}

.edge {
  width: 124px;
}

.origin {
  width: 170px;
}
</style>
