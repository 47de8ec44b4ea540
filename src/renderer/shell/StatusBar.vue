<script setup lang="ts">
import { Info, Volume2 } from '@lucide/vue'
import { ref } from 'vue'
import { useSound } from '../lab/sound'
import { useWindowEvent } from '../ui/use-window-event'

const sound = useSound()

/** The `data-help` of whatever the pointer or the keyboard reached last. */
const help = ref('')
for (const type of ['pointerover', 'focusin'] as const) {
  useWindowEvent(type, ({ target }) => {
    help.value = (target instanceof Element && target.closest('[data-help]')?.getAttribute('data-help')) || ''
  })
}
</script>

<template>
  <footer class="row small">
    <Info :size="13" class="muted" />
    <span class="grow ellipsis" :class="{ muted: !help }">
      {{ help || 'Point at a setting to read what it does. Every change is stored at once.' }}
    </span>
    <button v-if="sound.playing" class="row stop" @click="sound.stop()">
      <Volume2 :size="14" /> Sound is on. Esc stops it
    </button>
  </footer>
</template>

<style scoped>
footer {
  grid-area: status;
  gap: 6px;
  height: 26px;
  padding-left: 12px;
  border-top: 1px solid var(--line);
  background: var(--panel);
}

.stop {
  align-self: stretch;
  padding: 0 12px;
  background: var(--warning-soft);
  color: var(--warning);
  font-weight: 600;
}
</style>
