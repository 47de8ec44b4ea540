<script setup lang="ts">
import { MAX_NAME_LENGTH } from '#shared/rig/common'
import { useDraft } from '../stores/draft'

/** The name under which the draft is kept, beside the button that keeps it. */
const { bank } = defineProps<{ bank?: boolean }>()
const draft = useDraft()
</script>

<template>
  <form class="row" @submit.prevent="draft.keep(bank)">
    <input
      v-model="draft.name"
      type="text"
      :aria-label="`Name of the ${bank ? 'bank' : 'design'}`"
      data-help="What to call it in the sidebar and in exports."
      placeholder="Name it"
      :maxlength="MAX_NAME_LENGTH"
    />
    <slot />
  </form>
</template>
