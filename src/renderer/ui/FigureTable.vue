<script setup lang="ts" generic="Row extends object">
import type { Column } from './columns'
import { GLOSSARY } from './glossary'
import { vKeepInView } from './keep-in-view'

/** The first column names the rows. Listening to `choose` lets the user click them. */
defineProps<{
  rows: readonly Row[]
  columns: readonly Column<Row>[]
  chosenIndex?: number
  onChoose?: (row: Row) => void
}>()
defineSlots<Record<string, (props: { row: Row; index: number }) => unknown>>()

const classOf = ({ kind }: Column<Row>, at: number): object => ({ number: at > 0 && kind !== 'text' })
const helpOf = ({ help, heading }: Column<Row>): string | undefined => help ?? GLOSSARY[heading]
</script>

<template>
  <table>
    <thead>
      <tr>
        <th
          v-for="(column, at) in columns"
          :key="at"
          :class="classOf(column, at)"
          :data-help="helpOf(column)"
        >
          <span :class="{ 'visually-hidden': column.kind === 'actions' }">{{ column.heading }}</span>
        </th>
      </tr>
    </thead>
    <tbody>
      <tr
        v-for="(row, index) in rows"
        :key="'id' in row ? String(row.id) : index"
        v-keep-in-view="Boolean(onChoose) && index === chosenIndex"
        :class="{ selected: index === chosenIndex }"
        :style="onChoose && { cursor: 'pointer' }"
        @click="onChoose?.(row)"
      >
        <component
          :is="at === 0 ? 'th' : 'td'"
          v-for="(column, at) in columns"
          :key="at"
          :scope="at === 0 ? 'row' : undefined"
          :class="classOf(column, at)"
        >
          <button v-if="at === 0 && onChoose" class="plain" :aria-pressed="index === chosenIndex">
            {{ column.value?.(row) }}
          </button>
          <template v-else>{{ column.value?.(row) }}</template>
          <slot v-if="column.slot" :name="column.slot" :row :index />
        </component>
      </tr>
    </tbody>
  </table>
</template>
