<script setup lang="ts">
import { GLOSSARY } from './glossary'

export interface Figure {
  readonly label: string
  readonly value: string
  /** What the value is to be compared with. It stands beside it. */
  readonly aside?: string
  /** A few words under the value, such as what it was computed on. */
  readonly note?: string
  readonly help?: string
}

defineProps<{ figures: readonly Figure[] }>()
</script>

<template>
  <dl class="card fixed">
    <div v-for="figure in figures" :key="figure.label" :data-help="figure.help ?? GLOSSARY[figure.label]">
      <dt class="muted small">{{ figure.label }}</dt>
      <dd class="value">{{ figure.value }}</dd>
      <dd v-if="figure.aside" class="muted note aside">{{ figure.aside }}</dd>
      <dd v-if="figure.note" class="muted note">{{ figure.note }}</dd>
    </div>
  </dl>
</template>

<style scoped>
dl {
  display: flex;
  padding: 7px 2px;
}

div {
  flex: auto;
  padding: 0 8px;
}

/* A label that wrapped would push its value out of line with the others. */
dt {
  white-space: nowrap;
}

div + div {
  border-left: 1px solid var(--line);
}

.value {
  font-size: 19px;
  font-variant-numeric: tabular-nums;
  font-weight: 600;
  line-height: 1.25;
  white-space: nowrap;
}

.value:has(+ .aside),
.aside {
  display: inline-block;
  margin-right: 6px;
  white-space: nowrap;
}

.note {
  font-size: 11px;
}
</style>
