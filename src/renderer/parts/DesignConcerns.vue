<script setup lang="ts">
import type { DesignRecord } from '#shared/rig/records'
import { useVerification } from '../stores/verification'

const { design } = defineProps<{ design: DesignRecord }>()
const verification = useVerification()
</script>

<template>
  <MessageBox v-if="verification.concernsAbout(design)" severity="warning">
    “{{ design.name }}”: {{ verification.concernsAbout(design) }}
  </MessageBox>
</template>
