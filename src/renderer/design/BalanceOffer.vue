<script setup lang="ts">
import { computed } from 'vue'
import { isUnbalanced } from '#shared/scoring/microphone-balance'
import { useDraft } from '../stores/draft'

/** The remedy for the warning about unequal ear microphones. */
const draft = useDraft()
const gapDb = computed(() => draft.preview.value?.microphoneGapDb ?? 0)
const balanceDb = computed(() => draft.design?.settings.balanceDb)
</script>

<template>
  <div v-if="balanceDb !== undefined && isUnbalanced(gapDb, balanceDb)" class="row">
    <AppButton @click="draft.target = { ...draft.target, balanceDb: gapDb }"
      >Balance the microphones</AppButton
    >
  </div>
</template>
