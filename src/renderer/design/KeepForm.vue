<script setup lang="ts">
import { ArrowRight, Check } from '@lucide/vue'
import { computed } from 'vue'
import { MAX_NAME_LENGTH } from '#shared/rig/common'
import { useDraft } from '../stores/draft'
import { useNavigation } from '../stores/navigation'

/** The name under which the draft is kept, beside the button that keeps it and then leads on. */
const { bank } = defineProps<{ bank?: boolean }>()
const draft = useDraft()
const navigation = useNavigation()
const kept = computed(() => (bank || draft.name || draft.preview.busy ? null : draft.keptAs))
const label = computed(() => (bank ? 'Make the bank' : navigation.isLab ? 'Keep design' : 'Keep and verify'))

async function keep(): Promise<void> {
  if ((await draft.keep(bank)) && !bank && !navigation.isLab) navigation.go('separation')
}
</script>

<template>
  <MessageBox severity="error" :text="bank ? null : draft.keeping.error" />
  <form class="row" @submit.prevent="keep">
    <input
      v-model="draft.name"
      type="text"
      :aria-label="`Name of the ${bank ? 'bank' : 'design'}`"
      data-help="What to call it in lists and in exports."
      placeholder="Name it"
      :maxlength="MAX_NAME_LENGTH"
    />
    <AppButton
      v-if="kept"
      variant="primary"
      :icon="ArrowRight"
      @click="navigation.goWith(kept.id, 'separation')"
      >Verify it</AppButton
    >
    <AppButton
      v-else
      type="submit"
      variant="primary"
      :icon="Check"
      :disabled="!bank && (!draft.design || draft.keeping.busy)"
      >{{ label }}</AppButton
    >
  </form>
</template>
