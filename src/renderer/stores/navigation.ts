import { defineStore } from 'pinia'
import { ref } from 'vue'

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
  return { view, go: (name: ViewName) => void (view.value = name) }
})
