import { defineStore } from 'pinia'
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import type { WaitingFile } from '#shared/api/import'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { NOMINAL_POSE, poseSchema } from '#shared/geometry'
import type { ImportOptions } from '#shared/import/options'
import { nominalIndexOf, presetNamed } from '#shared/import/position-names'
import { MAX_NAME_LENGTH } from '#shared/rig/common'
import type { NamedPose } from '#shared/rig/position-presets'
import { call } from '../../lab/client'
import { useAction } from '../../lab/use-action'
import { useRemote } from '../../lab/use-remote'
import { selection, useRig } from '../../stores/rig'

/** Leaves ordinary responses alone, and takes off the second of noise that REW exports before time zero. */
const LEAD_IN_MS = 50
/** A SOFA file with more head positions than this starts with the nominal one alone. */
const MAX_POSITIONS_AT_FIRST = 100

/** By name, with numbers in their order and "+30" (left) before "-30". */
function byName(a: NamedBytes, b: NamedBytes): number {
  const [first, second] = [a, b].map(({ name }) =>
    name.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(9, '0')),
  )
  return first < second ? -1 : Number(first > second)
}

/** The import that is being prepared. It outlives its view, but not its rig. */
export const useImport = defineStore('import', () => {
  const rig = useRig()
  const reading = useAction('import.read')
  const adding = useAction('import.add')

  const files = shallowRef<readonly WaitingFile[]>([])
  const sofa = computed(() => (files.value.length === 1 ? files.value[0].sofa : null))
  const lacksRate = computed(() => files.value.some((file) => file.lacksRate))
  const options = ref<ImportOptions>({ leadInMs: LEAD_IN_MS })
  const choose = (change: ImportOptions): void => void (options.value = { ...options.value, ...change })
  const choice = computed(() => ({
    fileIds: files.value.map(({ id }) => id),
    options: {
      ...options.value,
      loudspeakers: rig.loudspeakers.length,
      sampleRateHz: lacksRate.value ? options.value.sampleRateHz : undefined,
    },
  }))
  watch(
    () => rig.loudspeakers.length,
    () => choose({ channels: undefined, emitters: undefined, firstAxis: undefined }),
  )

  const edits = reactive(new Map<string, Partial<NamedPose>>())
  const [nominalKey, shownKey] = [ref(''), ref('')]
  const shownIndex = ref(0)
  const preview = useRemote('import.preview', () =>
    files.value.length > 0 ? { ...choice.value, shownIndex: shownIndex.value } : null,
  )

  /** The positions of the preview with the user's edits, which stay with a position while files come and go. */
  const positions = computed(() => {
    const seen = new Map<string, number>()
    return (preview.value?.positions ?? []).map(({ name, pose, warnings }) => {
      seen.set(name, (seen.get(name) ?? 0) + 1)
      const key = `${seen.get(name)} ${name}`
      const place: NamedPose = {
        ...(pose ?? NOMINAL_POSE),
        name: name.slice(0, MAX_NAME_LENGTH),
        ...edits.get(key),
      }
      return { key, place, warnings, placedByFile: !!pose }
    })
  })
  const indexOf = (key: string): number => positions.value.findIndex((position) => position.key === key)
  const nominalIndex = computed(() =>
    indexOf(nominalKey.value) >= 0
      ? indexOf(nominalKey.value)
      : nominalIndexOf(positions.value.map(({ place }) => place)),
  )
  watch([positions, shownKey], () => (shownIndex.value = Math.max(0, indexOf(shownKey.value))))

  /** The name of one of the session's positions, or of a preset, brings its offsets with it. */
  function editPosition(key: string, change: Partial<NamedPose>): void {
    const planned =
      rig.session?.positions.find(({ name }) => name === change.name) ?? presetNamed(change.name)
    edits.set(key, { ...edits.get(key), ...(planned && poseSchema.parse(planned)), ...change })
  }

  /** Several positions are a series of their own, and no import goes among takes that are simulated or at another rate. */
  const standsApart = computed(() => {
    const rateHz = preview.value?.plant?.sampleRateHz
    return (
      rig.simulatedData ||
      rig.measured.some(({ take }) => positions.value.length > 1 || (rateHz && take.sampleRateHz !== rateHz))
    )
  })
  const chosenNewSession = ref<boolean | null>(null)
  const newSession = computed({
    get: () => !rig.session || (chosenNewSession.value ?? standsApart.value),
    set: (value) => (chosenNewSession.value = value),
  })

  const moveSpeakers = ref(false)

  const curveId = selection(() => rig.rig.curves, -1)
  const curveWarnings = shallowRef<readonly string[]>([])
  /** How many positions the last import added, until more files are dropped. */
  const added = ref(0)

  function setFiles(next: readonly WaitingFile[]): void {
    const fileIds = files.value.filter((file) => !next.includes(file)).map(({ id }) => id)
    // Closing a rig lets go of its files too, so a failure here loses nothing.
    if (fileIds.length > 0) void call('import.forget', { fileIds }).catch(() => undefined)
    if (!next.some((file) => files.value.includes(file))) {
      edits.clear()
      options.value = { leadInMs: options.value.leadInMs }
      nominalKey.value = shownKey.value = ''
      chosenNewSession.value = null
      moveSpeakers.value = false
    }
    files.value = next
    choose({ channels: undefined, firstAxis: undefined })
    reading.error = adding.error = null
  }

  async function drop(dropped: readonly NamedBytes[]): Promise<void> {
    added.value = 0
    const read = await reading.run({ files: dropped.toSorted(byName) })
    if (!read) return
    curveId.value = read.curves.at(-1)?.id ?? curveId.value
    curveWarnings.value = read.curves.flatMap(({ warnings }) => warnings)
    if (read.waiting.length === 0) return
    const startsAnew = sofa.value || read.waiting.some((file) => file.sofa)
    setFiles([...(startsAnew ? [] : files.value), ...read.waiting])
    const poses = sofa.value?.poses
    if (poses)
      choose({
        measurements:
          poses.length > MAX_POSITIONS_AT_FIRST
            ? [nominalIndexOf(poses) + 1]
            : poses.map((_, index) => index + 1),
      })
  }

  const isReady = computed(() => !!preview.value?.plant && !preview.busy && !reading.busy && !adding.busy)

  async function add(): Promise<void> {
    const places = positions.value.map(({ place }) => place)
    const sessionId = await adding.run({
      ...choice.value,
      sessionId: newSession.value ? null : rig.sessionId,
      systemId: rig.systemId,
      positions: places,
      nominalIndex: nominalIndex.value,
      moveSpeakers: moveSpeakers.value && !!preview.value?.places,
    })
    if (!sessionId) return
    rig.sessionId = sessionId
    added.value = places.length
    setFiles([])
  }

  return {
    files,
    sofa,
    lacksRate,
    setFiles,
    drop,
    reading,
    options,
    choose,
    preview,
    positions,
    nominalKey,
    nominalIndex,
    shownKey,
    shownIndex,
    editPosition,
    newSession,
    moveSpeakers,
    isReady,
    adding,
    add,
    added,
    curveId,
    curveWarnings,
  }
})
