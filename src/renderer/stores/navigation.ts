import { defineStore } from 'pinia'
import { ref } from 'vue'
import { useRig } from './rig'

export type ViewName =
  | 'setup'
  | 'placement'
  | 'positions'
  | 'wizard'
  | 'live'
  | 'recording'
  | 'import'
  | 'notes'
  | 'inspect'
  | 'filters'
  | 'suggest'
  | 'feedback'
  | 'bank'
  | 'separation'
  | 'compare'
  | 'map'
  | 'temperature'
  | 'direction'
  | 'tracking'
  | 'play'
  | 'study'
  | 'export'

export const useNavigation = defineStore('navigation', () => {
  const view = ref<ViewName>('setup')
  const go = (name: ViewName): void => void (view.value = name)

  function goWith(designId: string, name: ViewName): void {
    useRig().designId = designId
    go(name)
  }
  return { view, go, goWith }
})
