<script setup lang="ts">
import type { Finding } from '#shared/measurement/findings'
import MessageBox from './MessageBox.vue'

defineProps<{ findings: readonly Pick<Finding, 'severity' | 'message'>[] }>()
</script>

<template>
  <MessageBox v-for="({ severity, message }, index) in findings" :key="index" :severity :text="message" />
</template>
