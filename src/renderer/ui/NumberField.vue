<script setup lang="ts" generic="Value extends number | null">
import { computed, ref } from 'vue'
import { expectation, parseQuantity } from '#shared/settings'
import type { FieldProps } from './field'
import FieldRow from './FieldRow.vue'
import { useTypedText } from './use-typed-text'

const props = defineProps<
  FieldProps & {
    modelValue: Value
    unit: string
    min: number
    max: number
    integer?: boolean
    slider?: 'linear' | 'log'
    /** Lets the field be empty, which makes its value null, and says what happens then. */
    automatic?: string
  }
>()
const emit = defineEmits<{ 'update:modelValue': [value: Value] }>()

const SLIDER_STEPS = 200

const shown = (value: number | null): string => (value === null ? '' : String(Number(value.toPrecision(10))))
const error = ref<string | null>(null)
const { text, revert } = useTypedText(
  () => shown(props.modelValue),
  () => (error.value = null),
)

const hasNumber = computed(() => /\d$/.test(text.value || props.automatic || ''))

/** In widths of a digit. An m is half as wide again. */
const unitWidthCh = computed(() =>
  [...props.unit].reduce((sum, letter) => sum + (letter === 'm' ? 1.4 : 0.95), 0),
)

function commit(): void {
  const value = parseQuantity(text.value, props.unit)
  const cleared = props.automatic !== undefined && text.value.trim() === ''
  const valid = value >= props.min && value <= props.max && (!props.integer || Number.isInteger(value))
  error.value = cleared || valid ? null : `Enter ${expectation({ ...props, help: '', kind: 'number' })}.`
  if (cleared) emit('update:modelValue', null as Value)
  else if (valid) {
    text.value = shown(value)
    emit('update:modelValue', value as Value)
  }
}

function set(value: number): void {
  text.value = shown(Math.min(props.max, Math.max(props.min, props.integer ? Math.round(value) : value)))
  commit()
}

function nudge(direction: 1 | -1): void {
  const step = props.integer ? 1 : Math.min(1, 10 ** Math.floor(Math.log10((props.max - props.min) / 20)))
  const typed = parseQuantity(text.value, props.unit)
  set(Number.isNaN(typed) ? props.min : typed + direction * step)
}

const warp = (value: number): number => (props.slider === 'log' ? Math.log(value) : value)
const sliderStep = computed({
  get: () =>
    (SLIDER_STEPS * (warp(props.modelValue ?? props.min) - warp(props.min))) /
    (warp(props.max) - warp(props.min)),
  set(step) {
    const warped = warp(props.min) + (step / SLIDER_STEPS) * (warp(props.max) - warp(props.min))
    set(Number((props.slider === 'log' ? Math.exp(warped) : warped).toPrecision(3)))
  },
})
</script>

<template>
  <FieldRow :label :help :layout :disabled :error>
    <template #default="{ control }">
      <span class="box">
        <input
          v-model="text"
          v-bind="control"
          type="text"
          inputmode="decimal"
          autocomplete="off"
          :placeholder="automatic"
          :title="text ? undefined : automatic"
          :style="{ paddingRight: unit && hasNumber ? `calc(11px + ${unitWidthCh}ch)` : undefined }"
          @change="commit"
          @keydown.esc="revert"
          @keydown.up.prevent="nudge(1)"
          @keydown.down.prevent="nudge(-1)"
        />
        <span v-if="hasNumber" class="unit muted small">{{ unit }}</span>
      </span>
    </template>
    <template v-if="slider" #below>
      <input
        v-model.number="sliderStep"
        type="range"
        :max="SLIDER_STEPS"
        :disabled
        :aria-label="`${label} slider`"
        :aria-valuetext="text ? `${text} ${unit}` : automatic"
        :class="{ unset: modelValue === null }"
        @keydown.right.prevent="integer && slider === 'linear' ? nudge(1) : (sliderStep += 4)"
        @keydown.left.prevent="integer && slider === 'linear' ? nudge(-1) : (sliderStep -= 4)"
      />
    </template>
  </FieldRow>
</template>

<style scoped>
.box {
  position: relative;
  display: grid;
  align-items: center;
}

input[type='text'] {
  font-variant-numeric: tabular-nums;
  text-align: right;
}

input[aria-invalid] {
  border-color: var(--error);
}

.unit {
  position: absolute;
  right: 7px;
  pointer-events: none;
}

input[type='range'] {
  grid-column: 1 / -1;
  height: 16px;
}

.unset {
  opacity: 0.4;
}
</style>
