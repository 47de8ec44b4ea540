<script setup lang="ts">
import { computed } from 'vue'
import { isFilterMethod } from '#shared/rig/design-kinds'
import { useDraft } from '../stores/draft'
import { useRig } from '../stores/rig'

/** Says whether the figures on show are those of the design that the sidebar highlights and the other steps use. */
const rig = useRig()
const draft = useDraft()
const other = computed(() => (rig.design?.id === draft.keptAs?.id ? null : rig.design))
const ofOthers = computed(() =>
  draft.loudspeakerIds.join() === rig.system.loudspeakerIds.join()
    ? ''
    : ` of ${draft.loudspeakerIds.length} chosen loudspeakers`,
)
</script>

<template>
  <div class="row fixed status small" role="status" aria-label="Draft">
    <AppBadge v-if="draft.keptAs" tone="accent" class="ellipsis kept"
      >Kept as “{{ draft.keptAs.name }}”</AppBadge
    >
    <AppBadge v-else :tone="other ? 'warning' : 'neutral'">Unsaved draft{{ ofOthers }}</AppBadge>
    <span v-if="other" class="muted ellipsis"
      >Verify and Export use “{{ other.name }}”, not what is shown here.</span
    >
    <span v-else-if="!draft.keptAs" class="muted">Keep it to verify and export it.</span>
    <AppButton
      v-if="other && isFilterMethod(other.method)"
      variant="quiet"
      data-help="Puts the settings of the selected design in the place of these."
      @click="draft.load(other)"
      >Open its settings</AppButton
    >
  </div>
</template>

<style scoped>
.status {
  height: 22px;
  margin-bottom: -4px;
}

.kept {
  max-width: 40%;
}
</style>
