<script setup lang="ts">
import { Download } from '@lucide/vue'
import { useAction } from '../../lab/use-action'
import { useNavigation } from '../../stores/navigation'
import { download } from '../../ui/download'

const FORMATS = {
  json: "Saves the controller's matrices and its weights as JSON.",
  mat: "Saves the controller's matrices for Octave or MATLAB.",
}

const { designId } = defineProps<{ designId: string }>()
const navigation = useNavigation()
const saving = useAction('feedback.export')
const keeping = useAction('feedback.keepLeastSquares')

async function save(format: keyof typeof FORMATS): Promise<void> {
  const file = await saving.run({ designId, format })
  if (file) download(file.name, file.bytes)
}

async function compare(): Promise<void> {
  if (await keeping.run({ designId })) navigation.goWith(designId, 'compare')
}
</script>

<template>
  <PanelSection title="Use this design">
    <div class="row">
      <AppButton
        v-for="(help, format) in FORMATS"
        :key="format"
        class="grow"
        :icon="Download"
        :data-help="help"
        @click="save(format)"
        >{{ format.toUpperCase() }}</AppButton
      >
    </div>
    <AppButton
      data-help="Opens Export with the nominal feed-forward equivalent: ordinary filters, with no feedback."
      @click="navigation.goWith(designId, 'export')"
      >Export filters (no feedback)</AppButton
    >
    <AppButton
      :disabled="keeping.busy"
      data-help="Keeps least squares of equal size and delay as a design, so that Compare and the sweet-spot map show both."
      @click="compare"
      >Keep least squares and compare</AppButton
    >
    <MessageBox severity="error" :text="saving.error ?? keeping.error" />
  </PanelSection>
</template>
