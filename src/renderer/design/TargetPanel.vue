<script setup lang="ts">
import { ref } from 'vue'
import { z } from 'zod'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { toneSettings } from '#shared/design/shared-settings'
import { useAction } from '../lab/use-action'
import ToneSelect from '../parts/ToneSelect.vue'
import { useDraft } from '../stores/draft'
import { useRig } from '../stores/rig'
import { optionsByName } from '../ui/field'

/** What the filters aim for at the ears. All methods and the bank share it, but for those from which it is `absent`. */
defineProps<{ absent?: boolean; disabled?: boolean }>()
const rig = useRig()
const draft = useDraft()
const schema = z.object(toneSettings)
const reading = useAction('import.curve')

const warnings = ref<readonly string[]>([])

async function importCurve([file]: NamedBytes[]): Promise<void> {
  const curve = await reading.run({ file })
  warnings.value = curve?.warnings ?? []
  if (curve) draft.targetId = curve.id
}
</script>

<template>
  <PanelSection title="Sound and listener">
    <p v-if="absent" class="muted small">
      This method takes no tone or target, so it is for binaural recordings.
    </p>
    <ToneSelect v-else :shown="draft.target.tone" layout="stacked" :disabled />
    <slot />
  </PanelSection>
  <PanelSection v-if="!absent" title="Target curve" folded>
    <SettingsForm v-model="draft.target" :schema :omit="['tone']" :disabled />
    <SelectField
      v-model="draft.targetId"
      label="Imported curve"
      :options="[{ value: null, label: 'None' }, ...optionsByName(rig.rig.curves)]"
      help="A response in dB that adds to the tone, the shelf and the tilt."
      :disabled
    />
    <FileDrop label="Import a target curve" :disabled @files="importCurve"
      >Frequencies and levels, as text</FileDrop
    >
    <MessageBox severity="error" :text="reading.error" />
    <MessageBox v-for="text in warnings" :key="text" severity="warning" :text />
  </PanelSection>
</template>
