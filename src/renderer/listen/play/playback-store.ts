import { defineStore } from 'pinia'
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import type { Mix, MixChange, PlaybackStatus, PlayRequest, SoundFile } from '#shared/api/playback'
import { messageOf } from '#shared/refusal'
import { call, isCancellation } from '../../lab/client'
import { useNavigation } from '../../stores/navigation'
import { useNotices } from '../../ui/notices'
import { useHeadId, useRig } from '../../stores/rig'
import { useVerification } from '../../stores/verification'
import { useFilterChoice } from './filter-choice'
import { useHead } from './head/use-head'
import { usePlayer } from './player'
import { useRoute } from './route'

/** Live playback. It is a store so that the sound goes on, and follows the draft, while another step is open. */
export const usePlayback = defineStore('playback', () => {
  const rig = useRig()
  const { player } = usePlayer()
  const status = computed(() => (player.report && 'peakDb' in player.report ? player.report : null))
  const route = useRoute()
  const choice = useFilterChoice()
  const head = useHead()

  const file = shallowRef<SoundFile | null>(null)
  const positionSeconds = ref(0)
  const aim = reactive({ at: 'both' as 'left' | 'both' | 'right' | 'placed', azimuthDeg: 60 })
  /** The head that places sources. */
  const hrirSetId = useHeadId()
  /** The last report, which stays after the sound has stopped. */
  const totals = shallowRef<PlaybackStatus | null>(null)
  const changeError = ref<string | null>(null)

  const aimed = computed<Mix['aim']>(() =>
    aim.at === 'placed'
      ? { kind: 'placed', azimuthDeg: aim.azimuthDeg, hrirSetId: hrirSetId.value }
      : { kind: 'ears', ears: aim.at },
  )
  // Until this session has takes, the selected design's own stand in, as they do in Verify.
  const verification = useVerification()
  const places = computed(() => (rig.measured.length > 0 ? rig.measured : verification.scored))
  const previewed = computed(() => rig.shown ?? verification.shown)
  const previewTakeId = computed(() => previewed.value?.take.id ?? null)

  /** Why Play cannot be pressed. */
  const obstacle = computed(() => {
    if (route.sourceKind === 'file' && !file.value) return 'Open a file to play.'
    if (route.outputKind === 'headphones' && !previewTakeId.value && !head.bank)
      return 'The headphone preview needs a measured position. Measure or import one first.'
    return route.obstacle
  })

  /** Nobody hears how late the simulated device is. */
  const hasShortBuffer = computed(
    () =>
      (head.bank !== null || route.isComputersOutput) &&
      !(rig.simulated && route.outputKind === 'loudspeakers'),
  )

  function source(): PlayRequest['source'] {
    if (route.sourceKind === 'programs') return { kind: 'programs', makeDefault: route.makeDefault }
    if (route.sourceKind === 'input')
      return { kind: 'input', device: route.inputName, channels: route.inputChannels }
    if (route.sourceKind === 'noise' || !file.value) return { kind: 'noise' }
    return { kind: 'file', id: file.value.id, startSeconds: positionSeconds.value }
  }

  const streamKey = (): string => {
    const { bufferMs, trackedBufferMs, blockFrames } = route.settings
    const sizes = [bufferMs, trackedBufferMs, blockFrames]
    return JSON.stringify([route.key, rig.sessionId, rig.systemId, file.value?.id, sizes])
  }
  /** A bank and the head that places sources are loaded with the stream. */
  const trackingKey = (): string => JSON.stringify(head.bank && [head.bank.id, hrirSetId.value])
  /** A stream that is being stopped must not get the volume of the output that follows it. */
  let playing = { streamKey: '', trackingKey: '' }

  async function play(): Promise<void> {
    if (obstacle.value || !route.output) return
    playing = { streamKey: streamKey(), trackingKey: trackingKey() }
    changeError.value = totals.value = waiting = null
    const { volumeDb, bufferMs, trackedBufferMs, blockFrames } = route.settings
    await player.run({
      sessionId: rig.session?.id ?? null,
      systemId: rig.systemId,
      source: source(),
      output: route.output,
      mix: { aim: aimed.value, filters: choice.filters, previewTakeId: previewTakeId.value, volumeDb },
      tracking: head.bank
        ? { bankId: head.bank.id, hrirSetId: hrirSetId.value, motion: head.motion }
        : undefined,
      bufferMs: hasShortBuffer.value ? trackedBufferMs : bufferMs,
      blockFrames: blockFrames ?? undefined,
    })
  }

  // One change travels at a time, and those behind it merge, so that a drag cannot pile them up.
  let waiting: MixChange | null = null
  let sending = false
  async function change(next: MixChange): Promise<void> {
    if (!player.busy || streamKey() !== playing.streamKey || trackingKey() !== playing.trackingKey) return
    waiting = { ...waiting, ...next }
    if (sending) return
    sending = true
    while (waiting) {
      const sent = waiting
      waiting = null
      await call('playback.change', sent).catch((error: unknown) => {
        if (isCancellation(error)) return
        // Playing on would show one choice and sound another.
        changeError.value = messageOf(error)
        player.cancel()
      })
    }
    sending = false
  }
  watch(aimed, (value) => change({ aim: value }))
  watch(
    () => choice.filters,
    (filters) => change({ filters }),
  )
  watch(
    () => head.motion,
    (motion) => head.bank && change({ motion }),
  )
  watch(previewTakeId, (id) => change({ previewTakeId: id }))
  watch(
    () => route.settings.volumeDb,
    (volumeDb) => change({ volumeDb }),
  )

  function seek(seconds: number): void {
    positionSeconds.value = seconds
    void change({ seekSeconds: seconds })
  }
  watch(file, () => (positionSeconds.value = 0))
  watch(status, (report) => {
    totals.value = report ?? totals.value
    if (report && route.sourceKind === 'file') positionSeconds.value = report.positionSeconds
  })

  // Starting another stream is left to the user, as it may be another transducer altogether.
  watch(streamKey, player.cancel, { flush: 'sync' })
  // Another bank plays on the same output and at the same volume, so the sound goes on after a pause.
  watch(trackingKey, (key) => {
    if (player.busy && streamKey() === playing.streamKey && key !== playing.trackingKey) void play()
  })

  const error = computed(() => player.error ?? changeError.value)
  watch(error, (text) => {
    if (text && useNavigation().view !== 'play') useNotices().show({ severity: 'error', text })
  })

  return {
    // The dragged head stays under the pointer, where the player's pose would trail behind it.
    pose: computed(() => (head.kind !== 'held' && status.value?.head?.pose) || head.pose),
    places,
    previewed,
    hasShortBuffer,
    file,
    positionSeconds,
    aim,
    hrirSetId,
    obstacle,
    error,
    totals,
    playing: computed(() => player.busy),
    status,
    preparation: computed(() => (player.report && 'fraction' in player.report ? player.report : null)),
    play,
    stop: player.cancel,
    seek,
  }
})
