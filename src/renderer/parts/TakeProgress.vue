<script setup lang="ts">
import { Square } from '@lucide/vue'
import type { TakeProgress } from '#shared/api/measure'
import LevelMeter from '../ui/LevelMeter.vue'

/** Large enough to read through a car's window. */
defineProps<{ progress: TakeProgress | null; inputNames: readonly string[] }>()
defineEmits<{ stop: [] }>()
</script>

<template>
  <div class="stack take-progress">
    <p v-if="progress?.secondsLeft" class="countdown">{{ progress.secondsLeft }}</p>
    <p class="message" role="status">{{ progress?.message ?? 'Getting ready' }}</p>
    <template v-if="!progress?.secondsLeft">
      <progress class="full" aria-label="Measurement" :value="progress?.fraction ?? 0" />
      <LevelMeter
        v-for="(name, index) in inputNames"
        :key="name"
        :label="name"
        :peak-db="progress?.peakDb?.[index]"
      />
    </template>
    <AppButton variant="danger" large :icon="Square" shortcut="Esc" @click="$emit('stop')">Stop</AppButton>
  </div>
</template>

<style scoped>
.take-progress {
  gap: 12px;
}

.countdown {
  color: var(--accent);
  font-size: 140px;
  font-weight: 700;
  line-height: 1;
}

.message {
  font-size: 30px;
  font-weight: 600;
}

progress {
  height: 36px;
}

button {
  align-self: start;
}
</style>
