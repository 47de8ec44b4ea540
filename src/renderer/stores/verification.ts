import { defineStore } from 'pinia'
import { computed, watch } from 'vue'
import { changesSinceDesign, changesSinceTake } from '#shared/rig/changes'
import { idsOf } from '#shared/rig/loudspeakers'
import type { DesignRecord } from '#shared/rig/records'
import { scoredTakes, verificationTakes } from '#shared/rig/verification'
import { useRemote } from '../lab/use-remote'
import { selection, useHeadId, useRig } from './rig'

export const VERDICT_TONES = { passed: 'good', doubtful: 'warning', failed: 'error' } as const

/** What the selected design is scored on in the selected session, and the verdicts on it there. */
export const useVerification = defineStore('verification', () => {
  const rig = useRig()

  /** A position that this session has not measured is predicted from the design's own take at that pose. */
  const scored = computed(() =>
    rig.design && rig.session ? scoredTakes(rig.rig, rig.design, rig.session) : [],
  )
  const takeIds = computed(() => idsOf(scored.value.map(({ take }) => take)))
  /** What a call needs in order to score the design, or null if there is nothing to score. */
  const subject = computed(() =>
    scored.value.length > 0 ? { designId: rig.designId, takeIds: takeIds.value } : null,
  )

  const chosen = selection(() => scored.value.map(({ position }) => position), 0)
  const positionId = computed({ get: () => chosen.value, set: (id) => (chosen.value = rig.positionId = id) })
  watch(
    () => rig.positionId,
    (id) => (chosen.value = id),
    { immediate: true },
  )
  const shownIndex = computed(() =>
    scored.value.findIndex(({ position }) => position.id === positionId.value),
  )
  const shown = computed(() => scored.value.at(shownIndex.value))

  /** What `verify.scores` needs for the selected design, or null if there is nothing to score. */
  const scoring = computed(() =>
    shown.value ? { ids: [rig.designId], takeIds: takeIds.value, shownIndex: shownIndex.value } : null,
  )

  const attempts = computed(() =>
    rig.design && rig.session ? verificationTakes(rig.rig, rig.design, rig.session) : [],
  )
  const verdicts = useRemote('verify.verdicts', () =>
    attempts.value.length > 0 ? { takeIds: idsOf(attempts.value.map(({ take }) => take)) } : null,
  )
  // A verdict also rests on the loudspeakers' roles, on the take that gave its prediction, and on where that was.
  const restsOn = (): unknown[] => [
    rig.setup.loudspeakers,
    scored.value.map(({ pose, take }) => [pose, take.id]),
  ]
  watch(() => JSON.stringify(restsOn()), verdicts.refresh)

  /** `verification` is missing until it has been worked out. `changes` say why it may no longer be true. */
  const checks = computed(() =>
    attempts.value.map(({ position, take }) => ({
      position,
      take,
      verification: verdicts.value?.find(({ takeId }) => takeId === take.id),
      changes: changesSinceTake(rig.rig, take),
    })),
  )

  /** Whether the design has been measured in the rig as it is now, and has passed wherever it was. */
  const passed = computed(() => {
    const current = checks.value.filter(({ changes }) => changes.length === 0)
    return current.length > 0 && current.every(({ verification }) => verification?.verdict === 'passed')
  })

  const objections = useRemote('verify.objections', () => ({ ids: idsOf(rig.designs) }))
  watch(() => rig.rig, objections.refresh)

  /** All that is known against a design, or nothing. */
  const concernsAbout = (design: DesignRecord): string =>
    [...(objections.value?.[design.id] ?? []), ...changesSinceDesign(rig.rig, design, rig.session)].join(' ')

  return {
    concernsAbout,
    scored,
    takeIds,
    subject,
    scoring,
    positionId,
    shownIndex,
    shown,
    headId: useHeadId(),
    checks,
    passed,
    error: computed(() => verdicts.error),
  }
})

export type Check = ReturnType<typeof useVerification>['checks'][number]
