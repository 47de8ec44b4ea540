<script setup lang="ts">
import { computed } from 'vue'
import { capitalised } from '#shared/measurement/findings'
import { type Role, ROLES } from '#shared/signal/roles'
import type { Band } from '#shared/signal/spectrum'
import { edit } from '../lab/edit'
import { useDraft } from '../stores/draft'
import type { Option } from '../ui/field'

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

const summary = computed(() => rows.value.flatMap(({ name, rank }) => (rank >= 0 ? name : [])).join(', '))

/** The two of a pair are always left and right. */
const hasRoles = computed(() => draft.loudspeakerIds.length > 2)

function roleOptions(proposed?: Role): Option<Role | null>[] {
  return [
    { value: null, label: proposed ? `${capitalised(proposed)} (proposed)` : 'As proposed' },
    ...ROLES.map((value) => ({ value, label: capitalised(value) })),
  ]
}

const EDGES = [
  { key: 'lowHz', word: 'from', help: 'The filters do not drive this loudspeaker below this frequency.' },
  { key: 'highHz', word: 'to', help: 'The filters do not drive this loudspeaker above this frequency.' },
] as const

function setBand(id: string, band: Band | null): void {
  void edit('loudspeakers.update', { changes: [{ id, band }] })
}
</script>

<template>
  <PanelSection title="Choice, roles and bands" :folded="rows.length > 2" :note="summary">
    <table aria-label="Loudspeakers">
      <thead>
        <tr>
          <th>Loudspeaker</th>
          <th v-if="hasRoles">Plays in plain stereo</th>
          <th class="number">Usable from</th>
          <th class="number">Usable to</th>
          <th>Band</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="{ id, name, rank, band, role, isGiven } in rows" :key="id">
          <th scope="row">
            <SwitchField
              v-if="rows.length > 2"
              :model-value="rank >= 0"
              :label="name"
              :disabled="rank >= 0 && draft.loudspeakerIds.length === 2"
              help="Whether the design drives this loudspeaker."
              @update:model-value="draft.setUsed(id, $event)"
            />
            <template v-else>{{ name }}</template>
          </th>
          <td v-if="hasRoles" class="origin">
            <SelectField
              v-if="rank >= 0"
              :model-value="role ?? null"
              :label="`Role of ${name}`"
              layout="bare"
              :options="roleOptions(role ? undefined : draft.design?.roles[rank])"
              help="Which input this loudspeaker plays with no filters, and outside the design’s band. A centre or a subwoofer plays both."
              @update:model-value="edit('loudspeakers.update', { changes: [{ id, role: $event }] })"
            />
          </td>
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
              @update:model-value="setBand(id, { ...band, [key]: $event ?? UNLIMITED[key] })"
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
  </PanelSection>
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
