import { defineStore } from 'pinia'
import { computed, ref, toRefs } from 'vue'
import { z } from 'zod'
import type { PlayRequest } from '#shared/api/playback'
import { channelSchema, type DeviceInfo } from '#shared/audio-device'
import { playbackSettings } from '#shared/playback/settings'
import { outputsOf } from '#shared/rig/loudspeakers'
import { useRemote } from '../../lab/use-remote'
import { selection, useRig } from '../../stores/rig'
import { useRemembered } from '../../ui/use-remembered'

const USUAL_RATE_HZ = 48000

const routeChoiceSchema = z.object({
  outputKind: z.enum(['loudspeakers', 'headphones']).default('loudspeakers'),
  chosenHeadphonesId: z.string().default(''),
  headphoneChannels: z.tuple([channelSchema, channelSchema]).default([1, 2]),
})

const rememberedSchema = z.object({
  route: routeChoiceSchema.prefault({}),
  byOutput: z.record(z.string(), playbackSettings).default(() => ({})),
})

/** Where the sound comes from and goes to. */
export const useRoute = defineStore('route', () => {
  const rig = useRig()
  const remembered = useRemembered(`playback of ${rig.rig.folder}`, rememberedSchema)
  const ownSourceKind = ref<'noise' | 'file' | 'input'>('noise')
  const isComputersOutput = ref(false)
  const makeDefault = ref(false)
  const sourceKind = computed(() => (isComputersOutput.value ? 'programs' : ownSourceKind.value))
  const { outputKind, chosenHeadphonesId, headphoneChannels } = toRefs(remembered.value.route)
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

  const output = computed<PlayRequest['output'] | null>(() => {
    if (!onHeadphones.value) return rig.setup.device && { kind: 'loudspeakers' }
    if (!headphoneDevice.value) return null
    const { api, name: device, sampleRatesHz } = headphoneDevice.value
    const wanted = [rig.measured[0]?.take.sampleRateHz, USUAL_RATE_HZ]
    const sampleRateHz = wanted.find((rate) => sampleRatesHz.includes(rate)) ?? sampleRatesHz[0]
    return { kind: 'headphones', api, device, channels: headphoneChannels.value, sampleRateHz }
  })

  /** Why this route cannot play. */
  const obstacle = computed(() => {
    if (!output.value && !onHeadphones.value)
      return 'This rig has no audio device yet. Choose one in the Rig step.'
    if (!output.value && listing.busy) return 'Looking for audio devices…'
    if (!output.value) return listing.error ?? listing.value?.problem ?? 'No audio device has two outputs.'
    if (sourceKind.value === 'input' && !inputName.value)
      return 'The audio API of this output has no input device.'
    if (isComputersOutput.value && rig.simulated && !onHeadphones.value)
      return 'Other programs’ sound needs a real output. Choose headphones, or a sound card in the Rig step.'
    return null
  })

  /** Changes whenever the route needs another stream. */
  const key = computed(() =>
    JSON.stringify([
      sourceKind.value === 'input' ? [inputName.value, inputChannels.value] : sourceKind.value,
      onHeadphones.value ? output.value : [rig.setup.device, outputsOf(rig.loudspeakers)],
      rig.system.loudspeakerIds,
      makeDefault.value,
    ]),
  )

  // A volume that is right for one output may be far too loud on another, so each has its own.
  const outputKey = computed(() =>
    JSON.stringify(
      onHeadphones.value
        ? [headphonesId.value, headphoneChannels.value]
        : [rig.setup.device?.outputDevice, outputsOf(rig.loudspeakers)],
    ),
  )
  const settings = computed({
    get: () => remembered.value.byOutput[outputKey.value] ?? playbackSettings.parse({}),
    set: (values) => (remembered.value.byOutput[outputKey.value] = values),
  })

  return {
    settings,
    sourceKind,
    ownSourceKind,
    isComputersOutput,
    makeDefault,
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
  }
})
