<script setup lang="ts">
import { Car, FolderOpen, Sofa } from '@lucide/vue'
import { ref } from 'vue'
import type { LabState } from '#shared/api'
import { unusedName } from '#shared/rig/common'
import { RIG_TEMPLATE_NAMES, RIG_TEMPLATES, type RigTemplateName } from '#shared/rig/templates'
import icon from '../icon.svg'
import { edit } from '../lab/edit'
import { useAction } from '../lab/use-action'
import AppBadge from '../ui/AppBadge.vue'
import AppButton from '../ui/AppButton.vue'
import FileDrop from '../ui/FileDrop.vue'
import MessageBox from '../ui/MessageBox.vue'
import ProgressBar from '../ui/ProgressBar.vue'

const { state } = defineProps<{ state: LabState }>()
const folder = ref('')
const unpacking = useAction('archive.import')
const creation = useAction('rigs.create')

function create(template: RigTemplateName): void {
  void creation.run({ template, name: unusedName(RIG_TEMPLATES[template].label, state.rigs) })
}
</script>

<template>
  <main class="scroll">
    <div class="stack page">
      <header class="row">
        <img :src="icon" alt="" width="56" height="56" />
        <div>
          <h1>Transaural Lab</h1>
          <p class="muted">
            Measure a dummy head, design crosstalk-cancellation filters, and prove that they work.
          </p>
        </div>
      </header>
      <MessageBox severity="error" :text="creation.error ?? state.startProblem" />

      <section class="stack">
        <h2>Start a new rig</h2>
        <div class="templates">
          <button
            v-for="name in RIG_TEMPLATE_NAMES"
            :key="name"
            class="card padded stack"
            :disabled="creation.busy"
            @click="create(name)"
          >
            <component
              :is="RIG_TEMPLATES[name].environment === 'car' ? Car : Sofa"
              :size="26"
              :stroke-width="1.5"
              :class="RIG_TEMPLATES[name].simulated ? 'simulated' : 'real'"
            />
            <strong>{{ RIG_TEMPLATES[name].label }}</strong>
            <span class="muted small">{{ RIG_TEMPLATES[name].summary }}</span>
          </button>
        </div>
        <p class="muted small">Each rig is a folder of its own in {{ state.libraryFolder }}.</p>
      </section>

      <section class="stack">
        <h2>Open a rig</h2>
        <div v-if="state.rigs.length > 0" class="card">
          <button
            v-for="rig in state.rigs"
            :key="rig.folder"
            class="row listing"
            @click="edit('rigs.open', { folder: rig.folder })"
          >
            <strong class="ellipsis">{{ rig.name }}</strong>
            <AppBadge v-if="rig.simulated" tone="simulated">Simulated</AppBadge>
            <AppBadge v-if="rig.problem" tone="error" :title="rig.problem">Cannot be opened</AppBadge>
            <span class="grow ellipsis muted small number">{{ rig.folder }}</span>
          </button>
        </div>
        <form class="row" @submit.prevent="edit('rigs.open', { folder: folder.trim() })">
          <input
            v-model="folder"
            type="text"
            aria-label="Folder of a rig"
            placeholder="The folder of a rig that is kept elsewhere"
          />
          <AppButton type="submit" :icon="FolderOpen" :disabled="!folder.trim()">Open</AppButton>
        </form>
        <FileDrop
          label="Bring in a rig that was exported as a zip"
          accept=".zip"
          :disabled="unpacking.busy"
          @files="unpacking.run($event[0])"
        />
        <ProgressBar v-if="unpacking.busy" label="Unpacking the rig" />
        <MessageBox severity="error" :text="unpacking.error" />
      </section>
    </div>
  </main>
</template>

<style scoped>
main {
  display: grid;
  height: 100%;
  padding: 32px;
}

.page {
  gap: 28px;
  width: min(860px, 100%);
  margin: auto;
  overflow-wrap: anywhere;
}

header {
  gap: 14px;
}

h1 {
  font-size: 24px;
  letter-spacing: -0.01em;
}

.templates {
  display: grid;
  grid-template-columns: repeat(4, 1fr);
  gap: var(--gap);
}

.templates button {
  gap: 6px;
  padding: 16px;
  text-align: left;
}

.templates button:hover {
  border-color: var(--accent);
}

.simulated {
  color: var(--simulated);
}

.real {
  color: var(--accent);
}

.listing {
  width: 100%;
  height: 38px;
  padding: 0 14px;
  border-radius: 7px;
}

.listing:hover {
  background: var(--hover);
}
</style>
