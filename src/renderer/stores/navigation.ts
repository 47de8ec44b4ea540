import { defineStore } from 'pinia'
import { computed, ref } from 'vue'
import { useRig } from './rig'

/** A rig's pins name the views that show them, so these names stay as they are. */
export type ViewName =
  | 'setup'
  | 'placement'
  | 'wizard'
  | 'positions'
  | 'ears'
  | 'import'
  | 'inspect'
  | 'live'
  | 'filters'
  | 'bank'
  | 'separation'
  | 'compare'
  | 'map'
  | 'play'
  | 'export'
  | 'methods'
  | 'reference'
  | 'feedback'
  | 'study'

export const useNavigation = defineStore('navigation', () => {
  const rig = useRig()
  const goal = computed(() => rig.setup.goal ?? 'lab')
  const view = ref<ViewName>('setup')

  function go(name: ViewName): void {
    view.value = name
  }

  function goWith(designId: string, name: ViewName): void {
    rig.selectDesign(designId)
    go(name)
  }

  return { goal, isLab: computed(() => goal.value === 'lab'), view, go, goWith }
})
