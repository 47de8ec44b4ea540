<script setup lang="ts" generic="Values extends SettingValues">
import { type Component, computed } from 'vue'
import { z } from 'zod'
import { describeSettings, type Setting, type SettingValue, type SettingValues } from '#shared/settings'
import { optionsOf } from './field'
import NumberField from './NumberField.vue'
import SelectField from './SelectField.vue'
import SwitchField from './SwitchField.vue'

/** The form of a schema made with settings.ts. A value that the model lacks shows its default. */
const model = defineModel<Values>({ required: true })
const {
  schema,
  omit = [],
  only,
  resolved = {},
} = defineProps<{
  schema: z.ZodObject
  omit?: readonly string[]
  only?: readonly string[]
  /** The values that took effect. An automatic number shows its own. */
  resolved?: SettingValues
  disabled?: boolean
}>()

/** Longer labels of choices than this would be cut off beside the setting's own. */
const SHORT_CHOICE = 14

/** The control that shows a setting, and the props that only such a control has. */
function controlOf(key: string, setting: Setting): [Component, object] {
  const value = key in model.value ? model.value[key] : z.parse(schema.shape[key], undefined)
  if (setting.kind === 'switch') return [SwitchField, { modelValue: value === true }]
  if (setting.kind === 'choice') {
    const layout = Object.values(setting.choices).every(({ length }) => length <= SHORT_CHOICE)
      ? 'row'
      : 'stacked'
    return [SelectField, { modelValue: String(value), options: optionsOf(setting.choices), layout }]
  }
  const { unit, min, max, integer, slider } = setting
  const modelValue = typeof value === 'number' ? value : null
  const inEffect = setting.automatic && modelValue === null ? resolved[key] : null
  const automatic = typeof inEffect === 'number' ? String(Number(inEffect.toFixed(1))) : setting.automatic
  return [NumberField, { modelValue, unit, min, max, integer, slider, automatic }]
}

const fields = computed(() =>
  [...describeSettings(schema)]
    .filter(([key]) => !omit.includes(key) && (only?.includes(key) ?? true))
    .map(([key, setting]) => {
      const { label, help, advanced } = setting
      const [control, own] = controlOf(key, setting)
      const store = (value: SettingValue): void => void (model.value = { ...model.value, [key]: value })
      return { key, advanced, control, props: { ...own, label, help, 'onUpdate:modelValue': store } }
    }),
)
const basic = computed(() => fields.value.filter((field) => !field.advanced))
const advanced = computed(() => fields.value.filter((field) => field.advanced))
</script>

<template>
  <div class="stack tight">
    <component :is="control" v-for="{ key, control, props } in basic" :key v-bind="props" :disabled />
    <details v-if="advanced.length > 0">
      <summary class="muted">More settings</summary>
      <div class="stack tight">
        <component :is="control" v-for="{ key, control, props } in advanced" :key v-bind="props" :disabled />
      </div>
    </details>
  </div>
</template>
