import { defineStore } from 'pinia'
import { useAction } from '../../lab/use-action'

/** The call that makes the sound. */
export const usePlayer = defineStore('player', () => ({
  player: useAction('playback.play', { sound: true }),
}))
