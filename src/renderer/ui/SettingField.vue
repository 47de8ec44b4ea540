<script setup lang="ts">
import { computed } from 'vue'
import type { Setting, SettingValue } from '#shared/settings'
import { optionsOf } from './field'
import NumberField from './NumberField.vue'
import SelectField from './SelectField.vue'
import SwitchField from './SwitchField.vue'

const model = defineModel<SettingValue>({ required: true, type: null })
const { setting, disabled } = defineProps<{ setting: Setting; disabled?: boolean }>()
const common = computed(() => ({
  label: setting.label,
  help: setting.help,
  disabled,
  'onUpdate:modelValue': (value: SettingValue) => (model.value = value),
}))

/** Longer labels of choices than this would be cut off beside the setting's own. */
const SHORT_CHOICE = 14
</script>

<template>
  <NumberField
    v-if="setting.kind === 'number'"
    :model-value="typeof model === 'number' ? model : null"
    v-bind="common"
    :unit="setting.unit"
    :min="setting.min"
    :max="setting.max"
    :integer="setting.integer"
    :slider="setting.slider"
    :automatic="setting.automatic"
    @clear="model = null"
  />
  <SelectField
    v-else-if="setting.kind === 'choice'"
    :model-value="String(model)"
    v-bind="common"
    :options="optionsOf(setting.choices)"
    :layout="Object.values(setting.choices).every(({ length }) => length <= SHORT_CHOICE) ? 'row' : 'stacked'"
  />
  <SwitchField v-else :model-value="model === true" v-bind="common" />
</template>
