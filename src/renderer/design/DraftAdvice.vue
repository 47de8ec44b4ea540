<script setup lang="ts">
import { computed } from 'vue'
import { isUnbalanced } from '#shared/scoring/microphone-balance'
import { useRemote } from '../lab/use-remote'
import { useDraft } from '../stores/draft'
import FindingList from '../ui/FindingList.vue'

/** What speaks against the draft, with the remedies that take one click. */
const draft = useDraft()
const gapDb = computed(() => draft.preview.value?.microphoneGapDb ?? 0)
const balanceDb = computed(() => draft.design?.settings.balanceDb)

// It waits for the draft's own design, so that it never slows a slider.
const longer = useRemote('designs.longer', () => {
  const { current } = draft.preview
  if (!current?.seated || !draft.recipe) return null
  return { recipe: draft.recipe, resolved: current.design.resolved, seatedDb: current.seated.effectiveDb }
})
</script>

<template>
  <MessageBox v-if="longer.current">
    {{ longer.current.message }}
    <template #actions>
      <AppButton @click="draft.settings = { ...draft.settings, ...longer.current.changed }"
        >Use them</AppButton
      >
    </template>
  </MessageBox>
  <FindingList :findings="draft.design?.notes.filter(({ severity }) => severity !== 'info') ?? []" />
  <div v-if="balanceDb !== undefined && isUnbalanced(gapDb, balanceDb)" class="row">
    <AppButton @click="draft.target = { ...draft.target, balanceDb: gapDb }"
      >Balance the microphones</AppButton
    >
  </div>
</template>
