<script setup lang="ts">
import { METHODS } from '#shared/design/methods'
import { useDraft } from '../stores/draft'
import PairOffer from './PairOffer.vue'

/** It stands in for the draft's plots while there are no filters to draw. */
const draft = useDraft()
</script>

<template>
  <EmptyState v-if="draft.preview.error" class="card" title="These filters cannot be made" role="alert">
    {{ draft.preview.error }}
    <template v-if="METHODS[draft.method].pairOnly && draft.loudspeakerIds.length > 2" #actions>
      <PairOffer />
    </template>
  </EmptyState>
  <EmptyState v-else class="card" title="Designing…" />
</template>
