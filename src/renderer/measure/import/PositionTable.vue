<script setup lang="ts">
import { TriangleAlert } from '@lucide/vue'
import { computed, ref } from 'vue'
import { POSE_AXES } from '../pose-axes'
import { useImport } from './use-import'

type Axis = (typeof POSE_AXES)[number]

const draft = useImport()

function place(key: string, { value, scale, field }: Axis, amount: number): void {
  draft.editPosition(key, { [value]: Math.max(field.min, Math.min(field.max, amount)) / scale })
}

const seriesAxis = ref<Axis['value']>('yM')
const axis = computed(() => POSE_AXES.find(({ value }) => value === seriesAxis.value) ?? POSE_AXES[0])
const [first, step] = [ref(0), ref(1)]
const fill = (): void =>
  draft.positions.forEach(({ key }, index) => place(key, axis.value, first.value + index * step.value))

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
  <section class="card stack positions" aria-label="Head positions">
    <div class="row wrap head">
      <h2>Head positions</h2>
      <span class="grow small muted hint">{{ hint }}</span>
      <form v-if="draft.positions.length > 2 && !draft.sofa" class="row" @submit.prevent="fill">
        <SelectField
          v-model="seriesAxis"
          class="axis"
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
      <table>
        <thead>
          <tr>
            <th class="narrow">Nominal</th>
            <th>Name</th>
            <th v-for="{ label } in POSE_AXES" :key="label" class="offset">{{ label }}</th>
          </tr>
        </thead>
        <tbody>
          <tr
            v-for="({ key, place: pose, warnings }, index) in draft.positions"
            :key
            :class="{ selected: draft.positions.length > 1 && index === draft.shownIndex }"
            @focusin="draft.shownKey = key"
            @click="draft.shownKey = key"
          >
            <td>
              <input
                type="radio"
                name="nominal"
                :aria-label="`${pose.name} is the nominal position`"
                data-help="Filters are designed for the nominal position first."
                :checked="index === draft.nominalIndex"
                @change="draft.nominalKey = key"
              />
            </td>
            <td>
              <div class="row">
                <TextField
                  class="grow"
                  layout="bare"
                  :label="`Name of position ${index + 1}`"
                  help="The name of a position that the session has already puts the take there."
                  :model-value="pose.name"
                  @update:model-value="draft.editPosition(key, { name: $event })"
                />
                <TriangleAlert
                  v-if="warnings.length > 0"
                  :size="15"
                  class="warned"
                  role="img"
                  aria-label="Has warnings"
                />
              </div>
            </td>
            <td v-for="each in POSE_AXES" :key="each.value">
              <NumberField
                layout="bare"
                :label="`${each.label}, position ${index + 1}`"
                v-bind="each.field"
                :model-value="each.scale * pose[each.value]"
                @update:model-value="place(key, each, $event)"
              />
            </td>
          </tr>
        </tbody>
      </table>
    </div>
  </section>
</template>

<style scoped>
.positions {
  flex: none;
  gap: 0;
  max-height: 38vh;
  overflow: hidden;
}

.head {
  padding: 8px 10px 2px;
}

.hint {
  min-width: 130px;
}

td {
  padding-block: 3px;
}

:is(th, td):not(:first-child) {
  padding-left: 0;
}

.narrow {
  width: 66px;
}

.offset {
  width: 92px;
}

.axis {
  width: 104px;
}

.amount {
  width: 70px;
}

.warned {
  color: var(--warning);
}
</style>
