import { setFlagsFromString } from 'node:v8'

/** Over some minutes of steady work V8 would enlarge its young generation to 48 MB, which playback has no use for. */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1')
}
