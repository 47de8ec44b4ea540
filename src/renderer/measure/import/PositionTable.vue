<script setup lang="ts">
import { TriangleAlert } from '@lucide/vue'
import { computed, ref } from 'vue'
import { POSE_AXES } from '../pose-axes'
import PoseTable from '../PoseTable.vue'
import { useImport } from './use-import'

const draft = useImport()
const rows = computed(() =>
  draft.positions.map(({ key, place, warnings }) => ({ ...place, id: key, warnings })),
)

const seriesAxis = ref<(typeof POSE_AXES)[number]['value']>('yM')
const axis = computed(() => POSE_AXES.find(({ value }) => value === seriesAxis.value) ?? POSE_AXES[0])
const [first, step] = [ref(0), ref(1)]

function fill(): void {
  const { value, scale, field } = axis.value
  draft.positions.forEach(({ key }, index) => {
    const amount = Math.max(field.min, Math.min(field.max, first.value + index * step.value))
    draft.editPosition(key, { [value]: amount / scale })
  })
}

const hint = computed(() => {
  const places = new Set(
    draft.positions.map(({ place }) => POSE_AXES.map(({ value }) => place[value]).join()),
  )
  if (places.size < draft.positions.length) return 'Some are in the same place. Give their offsets.'
  return !draft.sofa && draft.positions.some(({ placedByFile }) => placedByFile)
    ? "Offsets were read from the files' names."
    : ''
})
</script>

<template>
  <section class="card stack fixed positions" aria-label="Head positions">
    <div class="row wrap">
      <span class="grow small muted hint">{{ hint }}</span>
      <form v-if="draft.positions.length > 2 && !draft.sofa" class="row" @submit.prevent="fill">
        <SelectField
          v-model="seriesAxis"
          layout="bare"
          label="Axis of the series"
          help="Fills a column in equal steps, from the first row down."
          :options="POSE_AXES"
        />
        <span class="muted">from</span>
        <NumberField
          v-model="first"
          class="amount"
          layout="bare"
          label="First of the series"
          v-bind="axis.field"
        />
        <span class="muted">by</span>
        <NumberField
          v-model="step"
          class="amount"
          layout="bare"
          label="Step of the series"
          v-bind="axis.field"
        />
        <AppButton type="submit">Fill</AppButton>
      </form>
    </div>
    <div class="scroll">
      <PoseTable
        :model-value="rows.length > 1 ? (rows[draft.shownIndex]?.id ?? '') : ''"
        :positions="rows"
        name-heading="Head position"
        name-help="The name of a position that the session has already puts the take there."
        @update:model-value="draft.shownKey = $event"
        @change="draft.editPosition"
      >
        <template #heading>Nominal</template>
        <template #default="{ position, index }">
          <TriangleAlert
            v-if="position.warnings.length > 0"
            :size="15"
            color="var(--warning)"
            role="img"
            aria-label="Has warnings"
          />
          <input
            type="radio"
            name="nominal"
            :aria-label="`${position.name} is the nominal position`"
            data-help="Filters are designed for the nominal position first."
            :checked="index === draft.nominalIndex"
            @change="draft.nominalKey = position.id"
          />
        </template>
      </PoseTable>
    </div>
  </section>
</template>

<style scoped>
.positions {
  max-height: 38vh;
  padding: 6px;
}

.hint {
  min-width: 130px;
}

.amount {
  width: 70px;
}
</style>
