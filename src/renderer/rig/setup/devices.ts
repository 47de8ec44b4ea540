import { defineStore } from 'pinia'
import { computed } from 'vue'
import { type DeviceInfo, findDevice } from '#shared/audio-device'
import { SIMULATED_DEVICE } from '#shared/simulated-device'
import { useRemote } from '../../lab/use-remote'
import { useRig } from '../../stores/rig'
import type { Option } from '../../ui/field'

/** Offered while the rig's device is away, so that it can be set up at a desk. */
const ASSUMED_CHANNELS = 16

/** This computer's audio devices, and what the rig's own one offers. */
export const useDevices = defineStore('devices', () => {
  const rig = useRig()
  const list = useRemote('devices.list', () => ({}))
  const all = computed(() => list.value?.devices ?? [])

  const chosen = (direction: 'input' | 'output'): DeviceInfo | undefined =>
    findDevice(all.value, rig.setup.device?.api, direction, rig.setup.device?.[`${direction}Device`])
  const input = computed(() => chosen('input'))
  const output = computed(() => chosen('output'))

  /** The device's channels, and `current` too if the device has no such channel. */
  function channelOptions(direction: 'input' | 'output', current: number | null): Option<number>[] {
    const device = rig.simulated ? SIMULATED_DEVICE : direction === 'input' ? input.value : output.value
    const length = device?.[`${direction}Channels`] ?? ASSUMED_CHANNELS
    const options = Array.from({ length }, (_, index) => ({ value: index + 1, label: String(index + 1) }))
    return current && current > length
      ? [...options, { value: current, label: `${current} (absent)` }]
      : options
  }

  return { list, all, input, output, channelOptions }
})
