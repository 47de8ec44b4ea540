<script setup lang="ts">
import { Unplug } from '@lucide/vue'
import { useEventListener, useTitle } from '@vueuse/core'
import { watch } from 'vue'
import { connectionLost, labState } from '../lab/client'
import { forgetWindowState } from '../ui/use-remembered'
import { keepTypedText } from './keep-typed-text'
import RigWindow from './RigWindow.vue'
import StartScreen from './StartScreen.vue'
import StatusBar from './StatusBar.vue'

useTitle(() => [labState.value?.rig?.setup.name, 'Transaural Lab'].filter(Boolean).join(' – '))

// A file that misses a drop zone would otherwise replace the page.
useEventListener(['dragover', 'drop'], (event) => event.preventDefault())

// The second click of a double click would act again, or on the row that has just moved up under the pointer.
// A button that only selects or toggles can do no harm.
useEventListener(
  'click',
  (event) => {
    const button = event.target instanceof Element ? event.target.closest('button:not([aria-pressed])') : null
    if (!button || event.detail < 2) return
    event.preventDefault()
    event.stopPropagation()
  },
  { capture: true },
)

// The browser, or the desktop shell, then asks before the window closes.
useEventListener(
  'beforeunload',
  (event) => labState.value?.unsavedTakes && !connectionLost.value && event.preventDefault(),
)

keepTypedText()
// The place and the draft outlast a reload, but end with their rig.
watch(
  () => labState.value?.rig?.folder,
  (_, before) => before && forgetWindowState(),
)
</script>

<template>
  <main v-if="connectionLost" class="row grow">
    <EmptyState title="The lab has stopped" :icon="Unplug">
      Everything up to now is stored, and any sound has ended. Start Transaural Lab again and open the address
      that it prints.
    </EmptyState>
  </main>
  <RigWindow v-else-if="labState?.rig" :key="labState.rig.folder" class="grow" />
  <StartScreen v-else-if="labState" :state="labState" class="grow" />
  <StatusBar v-if="labState && !connectionLost" :key="`status of ${labState.rig?.folder}`" />
</template>
