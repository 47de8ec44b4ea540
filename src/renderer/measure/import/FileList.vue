<script setup lang="ts">
import { ArrowUp, X } from '@lucide/vue'
import { useImport } from './use-import'

const draft = useImport()

function moveUp(index: number): void {
  const { files } = draft
  draft.setFiles(files.with(index - 1, files[index]).with(index, files[index - 1]))
}
</script>

<template>
  <ol class="scroll files" aria-label="Files to import">
    <li v-for="(file, index) in draft.files" :key="file.id" class="row">
      <div class="grow" :title="`${file.name}: ${file.summary}`">
        <div class="ellipsis">{{ file.name }}</div>
        <div v-if="file.summary !== draft.files[index - 1]?.summary" class="small muted">
          {{ file.summary }}
        </div>
      </div>
      <AppButton v-if="index > 0" :icon="ArrowUp" :label="`Move ${file.name} up`" @click="moveUp(index)" />
      <AppButton
        :icon="X"
        :label="`Remove ${file.name}`"
        @click="draft.setFiles(draft.files.toSpliced(index, 1))"
      />
    </li>
  </ol>
</template>

<style scoped>
.files {
  max-height: max(136px, 18vh);
  padding: 0;
}

li {
  gap: 0;
}
</style>
