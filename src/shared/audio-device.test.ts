import { expect, it } from 'vitest'
import { type DeviceInfo, findDevice } from './audio-device'

it('finds an interface that is listed once for each direction', () => {
  const listed = (inputChannels: number, outputChannels: number) =>
    ({ api: 'coreaudio', name: 'USB Audio CODEC', inputChannels, outputChannels }) as DeviceInfo
  const devices = [listed(0, 4), listed(2, 0)]
  expect(findDevice(devices, 'coreaudio', 'input', 'USB Audio CODEC')).toBe(devices[1])
  expect(findDevice(devices, 'coreaudio', 'output', 'USB Audio CODEC')).toBe(devices[0])
  expect(findDevice(devices, 'jack', 'output', 'USB Audio CODEC')).toBeUndefined()
})
