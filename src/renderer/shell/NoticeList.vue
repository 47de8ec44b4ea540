<script setup lang="ts">
import { X } from '@lucide/vue'
import { type Notice, useNotices } from '../ui/notices'
import AppButton from '../ui/AppButton.vue'
import MessageBox from '../ui/MessageBox.vue'

const notices = useNotices()

function act(notice: Notice): void {
  notices.dismiss(notice)
  notice.action?.run()
}
</script>

<template>
  <section class="stack notices" aria-label="Notices" aria-live="polite">
    <MessageBox v-for="notice in notices.notices" :key="notice.text" :severity="notice.severity">
      {{ notice.text }}
      <template #actions>
        <AppButton v-if="notice.action" @click="act(notice)">{{ notice.action.label }}</AppButton>
        <AppButton :icon="X" label="Dismiss" @click="notices.dismiss(notice)" />
      </template>
    </MessageBox>
  </section>
</template>

<style scoped>
/* Clear of the settings on the left, and of the tools and actions along the top and the right. */
.notices {
  position: fixed;
  bottom: 44px;
  left: 42%;
  z-index: 20;
  max-width: 480px;
}

.notices > * {
  box-shadow: var(--shadow);
}
</style>
