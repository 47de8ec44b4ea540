<script setup lang="ts" generic="Values extends SettingValues">
import { computed } from 'vue'
import { z } from 'zod'
import { describeSettings, type Setting, type SettingValue, type SettingValues } from '#shared/settings'
import SettingField from './SettingField.vue'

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

function withResolved(key: string, setting: Setting): Setting {
  const value = resolved[key]
  const isAutomatic = setting.kind === 'number' && setting.automatic && (model.value[key] ?? null) === null
  return isAutomatic && typeof value === 'number'
    ? { ...setting, automatic: String(Number(value.toFixed(1))) }
    : setting
}

const fields = computed(() =>
  [...describeSettings(schema)]
    .filter(([key]) => !omit.includes(key) && (only?.includes(key) ?? true))
    .map(([key, setting]) => ({
      key,
      advanced: setting.advanced,
      props: {
        setting: withResolved(key, setting),
        modelValue:
          key in model.value ? model.value[key] : (z.parse(schema.shape[key], undefined) as SettingValue),
        'onUpdate:modelValue': (value: SettingValue) => (model.value = { ...model.value, [key]: value }),
      },
    })),
)
const basic = computed(() => fields.value.filter((field) => !field.advanced))
const advanced = computed(() => fields.value.filter((field) => field.advanced))
</script>

<template>
  <div class="stack tight">
    <SettingField v-for="field in basic" :key="field.key" v-bind="field.props" :disabled />
    <details v-if="advanced.length > 0">
      <summary class="muted">More settings</summary>
      <div class="stack tight">
        <SettingField v-for="field in advanced" :key="field.key" v-bind="field.props" :disabled />
      </div>
    </details>
  </div>
</template>
