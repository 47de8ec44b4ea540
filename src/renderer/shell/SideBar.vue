<script setup lang="ts">
import { CopyPlus, Plus, Trash2 } from '@lucide/vue'
import { computed, ref } from 'vue'
import { POSITION_PRESETS } from '#shared/rig/position-presets'
import { measuredPositions } from '#shared/rig/queries'
import type { Session } from '#shared/rig/records'
import { edit } from '../lab/edit'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import CopyRigDialog from './CopyRigDialog.vue'
import SideList from './SideList.vue'
import TrashDialog from './TrashDialog.vue'

const rig = useRig()
const verification = useVerification()
const navigation = useNavigation()
const dialog = ref<'copy' | 'trash' | null>(null)

const sessions = computed(() =>
  rig.rig.sessions.map((session) => ({ ...session, note: progressOf(session, rig.systemId) })).reverse(),
)
const systems = computed(() =>
  rig.setup.systems.map((system) => ({ ...system, note: progressOf(rig.session, system.id) })),
)
const designs = computed(() =>
  rig.designs.map((design) => ({ ...design, warning: verification.concernsAbout(design) })),
)

function progressOf(session: Session | null, systemId: string): string {
  return session ? `${measuredPositions(rig.rig, session, systemId).length}/${session.positions.length}` : ''
}

async function addSession(): Promise<void> {
  const id = await edit('sessions.create', {
    positions: rig.session?.positions ?? POSITION_PRESETS.centre.positions,
  })
  if (!id) return
  rig.sessionId = id
  navigation.go('positions')
}
</script>

<template>
  <aside class="stack" aria-label="Rig">
    <div class="stack grow scroll">
      <SideList v-model="rig.sessionId" title="Sessions" :items="sessions">
        <AppButton :icon="Plus" label="New session" @click="addSession" />
      </SideList>
      <SideList v-model="rig.systemId" title="Systems" :items="systems" />
      <SideList v-if="designs.length > 0" v-model="rig.designId" title="Designs" :items="designs" />
    </div>
    <div>
      <AppButton variant="quiet" :icon="CopyPlus" @click="dialog = 'copy'">New rig from this one</AppButton>
      <AppButton variant="quiet" :icon="Trash2" @click="dialog = 'trash'"
        >Trash ({{ rig.rig.trash.length }})</AppButton
      >
    </div>
    <CopyRigDialog v-if="dialog === 'copy'" @close="dialog = null" />
    <TrashDialog v-if="dialog === 'trash'" @close="dialog = null" />
  </aside>
</template>

<style scoped>
aside {
  grid-area: side;
  width: var(--sidebar-width);
  min-height: 0;
  padding: 6px;
  border-right: 1px solid var(--line);
  background: var(--panel);
}
</style>
