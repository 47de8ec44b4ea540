<script setup lang="ts">
import { useRemote } from '../lab/use-remote'
import { useDraft } from '../stores/draft'

const draft = useDraft()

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
</template>
