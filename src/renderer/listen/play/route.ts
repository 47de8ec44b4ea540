import { computed, reactive, ref, toRefs } from 'vue'
import { z } from 'zod'
import type { PlayRequest } from '#shared/api/playback'
import { channelSchema, type DeviceInfo } from '#shared/audio-device'
import { outputsOf } from '#shared/rig/loudspeakers'
import { useRemote } from '../../lab/use-remote'
import { selection, useRig } from '../../stores/rig'

const USUAL_RATE_HZ = 48000

interface Named {
  readonly id: string
  readonly name: string
}

/** The part of the route that is remembered. */
export const routeChoiceSchema = z.object({
  outputKind: z.enum(['loudspeakers', 'headphones']).default('loudspeakers'),
  chosenHeadphonesId: z.string().default(''),
  headphoneChannels: z.tuple([channelSchema, channelSchema]).default([1, 2]),
})

/** Where the sound comes from and goes to. */
export interface Route {
  sourceKind: PlayRequest['source']['kind']
  inputName: string
  inputChannels: [number, number]
  outputKind: PlayRequest['output']['kind']
  headphonesId: string
  headphoneChannels: [number, number]
  /** The devices on offer. */
  readonly inputs: readonly Named[]
  readonly headphones: readonly Named[]
  readonly output: PlayRequest['output'] | null
  /** Why this route cannot play. */
  readonly obstacle: string | null
  /** Changes whenever the route needs another stream. */
  readonly key: string
  refresh(): void
}

export function useRoute(choice: z.infer<typeof routeChoiceSchema>): Route {
  const rig = useRig()
  const sourceKind = ref<Route['sourceKind']>('noise')
  const { outputKind, chosenHeadphonesId, headphoneChannels } = toRefs(choice)
  const inputChannels = ref<[number, number]>([1, 2])
  const onHeadphones = computed(() => outputKind.value === 'headphones')
  const listing = useRemote('devices.list', () =>
    onHeadphones.value || sourceKind.value === 'input' ? {} : null,
  )
  const devices = (): readonly DeviceInfo[] => listing.value?.devices ?? []

  const headphones = computed(() =>
    devices()
      .filter(({ outputChannels }) => outputChannels >= 2)
      .toSorted((a, b) => Number(b.isDefaultOutput) - Number(a.isDefaultOutput))
      .map((device) => ({
        id: `${device.api}/${device.name}`,
        name: `${device.name} (${device.apiName})`,
        device,
      })),
  )
  const headphonesId = selection(() => headphones.value, 0, chosenHeadphonesId)
  const headphoneDevice = computed(() => headphones.value.find(({ id }) => id === headphonesId.value)?.device)

  // One stream has one audio API, so the output decides which inputs there are. The rig's own comes first.
  const inputs = computed(() => {
    const own = rig.setup.device
    const api = onHeadphones.value ? headphoneDevice.value?.api : own?.api
    const found = devices().filter((device) => device.api === api && device.inputChannels > 0)
    const names = [...(own && own.api === api ? [own.inputDevice] : []), ...found.map(({ name }) => name)]
    return [...new Set(names)].map((name) => ({ id: name, name }))
  })
  const inputName = selection(() => inputs.value, 0)

  const output = computed<Route['output']>(() => {
    if (!onHeadphones.value) return rig.setup.device && { kind: 'loudspeakers' }
    if (!headphoneDevice.value) return null
    const { api, name: device, sampleRatesHz } = headphoneDevice.value
    const wanted = [rig.measured[0]?.take.sampleRateHz, USUAL_RATE_HZ]
    const sampleRateHz = wanted.find((rate) => sampleRatesHz.includes(rate)) ?? sampleRatesHz[0]
    return { kind: 'headphones', api, device, channels: headphoneChannels.value, sampleRateHz }
  })

  const obstacle = computed(() => {
    if (!output.value && !onHeadphones.value)
      return 'This rig has no audio device yet. Choose one in the Rig step.'
    if (!output.value && listing.busy) return 'Looking for audio devices…'
    if (!output.value) return listing.error ?? listing.value?.problem ?? 'No audio device has two outputs.'
    if (sourceKind.value === 'input' && !inputName.value)
      return 'The audio API of this output has no input device.'
    return null
  })

  const key = computed(() =>
    JSON.stringify([
      sourceKind.value === 'input' ? [inputName.value, inputChannels.value] : sourceKind.value,
      onHeadphones.value ? output.value : [rig.setup.device, outputsOf(rig.loudspeakers)],
      rig.system.loudspeakerIds,
    ]),
  )

  return reactive({
    sourceKind,
    inputName,
    inputChannels,
    outputKind,
    headphonesId,
    headphoneChannels,
    inputs,
    headphones,
    output,
    obstacle,
    key,
    refresh: listing.refresh,
  })
}
