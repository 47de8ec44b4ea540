<script setup lang="ts">
import { Info, Video, Volume2, X } from '@lucide/vue'
import { useEventListener } from '@vueuse/core'
import { ref } from 'vue'
import { useSound } from '../lab/sound'
import { useCamera } from '../stores/camera'
import { type Notice, useNotices } from '../ui/notices'

const sound = useSound()
const camera = useCamera()
const notices = useNotices()

function act(notice: Notice): void {
  notices.dismiss(notice)
  notice.action?.run()
}

/** The `data-help` of whatever the pointer or the keyboard reached last. */
const help = ref('')
useEventListener(['pointerover', 'focusin'], ({ target }) => {
  help.value = (target instanceof Element && target.closest('[data-help]')?.getAttribute('data-help')) || ''
})
</script>

<template>
  <footer class="row small">
    <p v-if="notices.notices.length === 0" class="row grow help">
      <Info :size="13" class="muted" />
      <span class="ellipsis" :class="{ muted: !help }">
        {{ help || 'Point at a setting to read what it does. Every change is stored at once.' }}
      </span>
    </p>
    <section :class="{ grow: notices.notices.length > 0 }" aria-label="Notices" aria-live="polite">
      <MessageBox
        v-for="notice in notices.notices"
        :key="notice.text"
        class="notice"
        :severity="notice.severity"
      >
        {{ notice.text }}
        <template #actions>
          <AppButton v-if="notice.action" @click="act(notice)">{{ notice.action.label }}</AppButton>
          <AppButton :icon="X" label="Dismiss" @click="notices.dismiss(notice)" />
        </template>
      </MessageBox>
    </section>
    <button v-if="camera.isOn" class="row stop" @click="camera.stop">
      <Video :size="14" /> The camera is on. Stop it
    </button>
    <button v-if="sound.playing" class="row stop" @click="sound.stop()">
      <Volume2 :size="14" /> Sound is on. Esc stops it
    </button>
  </footer>
</template>

<style scoped>
footer {
  --control-height: 24px;
  flex: none;
  gap: 0;
  min-height: 27px;
  border-top: 1px solid var(--line);
  background: var(--panel);
}

.help {
  padding-left: 12px;
}

.notice {
  padding: 1px 12px;
  border-radius: 0;
}

.stop {
  align-self: stretch;
  padding: 0 12px;
  background: var(--warning-soft);
  color: var(--warning);
  font-weight: 600;
}
</style>
