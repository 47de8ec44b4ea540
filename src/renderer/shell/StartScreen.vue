<script setup lang="ts">
import { Car, FolderOpen, Sofa } from '@lucide/vue'
import { ref } from 'vue'
import type { LabState } from '#shared/api'
import { unusedName } from '#shared/rig/common'
import type { Goal } from '#shared/rig/setup'
import { RIG_TEMPLATES, type RigTemplateName } from '#shared/rig/templates'
import icon from '../icon.svg'
import { edit } from '../lab/edit'
import { useAction } from '../lab/use-action'
import { GOALS } from './goals'

const { state } = defineProps<{ state: LabState }>()
const goal = ref<Goal>('seat')
const folder = ref('')
const unpacking = useAction('archive.import')
const creation = useAction('rigs.create')

function create(template: RigTemplateName): void {
  const name = unusedName(RIG_TEMPLATES[template].label, state.rigs)
  void creation.run({ template, goal: goal.value, name })
}
</script>

<template>
  <main class="scroll">
    <div class="stack page">
      <header class="row">
        <img :src="icon" alt="" width="48" height="48" />
        <div>
          <h1>Transaural Lab</h1>
          <p class="muted">
            Filters that give each ear its own channel from loudspeakers, measured and proved in your car or
            room.
          </p>
        </div>
      </header>
      <MessageBox severity="error" :text="creation.error ?? state.startProblem" />

      <section class="stack">
        <h2>What do you want?</h2>
        <div class="choices" role="radiogroup" aria-label="What you want">
          <label v-for="(each, name) in GOALS" :key="name" class="card padded stack">
            <span class="row">
              <component :is="each.icon" :size="22" :stroke-width="1.5" color="var(--accent)" />
              <strong class="grow large-heading">{{ each.label }}</strong>
              <input v-model="goal" type="radio" name="goal" :value="name" />
            </span>
            <span class="muted">{{ each.summary }}</span>
          </label>
        </div>
      </section>

      <section class="stack">
        <h2>Start a new rig</h2>
        <div class="choices">
          <button
            v-for="({ label, summary, environment, simulated }, name) in RIG_TEMPLATES"
            :key="name"
            class="card padded stack"
            :disabled="creation.busy"
            @click="create(name)"
          >
            <span class="row">
              <component
                :is="environment === 'car' ? Car : Sofa"
                :size="20"
                :stroke-width="1.5"
                :color="simulated ? 'var(--simulated)' : 'var(--accent)'"
              />
              <strong>{{ label }}</strong>
            </span>
            <span class="muted small">{{ summary }}</span>
          </button>
        </div>
        <p class="muted small">Each rig is a folder of its own in {{ state.libraryFolder }}.</p>
      </section>

      <section class="stack">
        <h2>Open a rig</h2>
        <div v-if="state.rigs.length > 0" class="card padded">
          <button
            v-for="rig in state.rigs"
            :key="rig.folder"
            class="row list-item"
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
  padding: 20px 32px;
}

.page {
  gap: 20px;
  width: min(1000px, 100%);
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

.choices {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(170px, 1fr));
  gap: var(--gap);
}

.choices > * {
  gap: 6px;
  text-align: left;
  cursor: pointer;
}

.choices > :is(:hover, :has(:checked)) {
  border-color: var(--accent);
}

.choices > :has(:checked) {
  background: var(--accent-soft);
}
</style>
