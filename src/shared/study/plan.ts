import { matchingTake } from '../playback/routing'
import type { Rig } from '../rig'
import { unusedName } from '../rig/common'
import { isLoop, kindOf } from '../rig/design-kinds'
import type { System } from '../rig/setup'
import { type Condition, type Plan, type Run, studySettings, type StudyStimulus } from '../rig/study'

export const GENERATED_STIMULI = [
  { kind: 'noise', name: 'Pink noise' },
  { kind: 'chime', name: 'Warning chime' },
] as const satisfies StudyStimulus[]

export function scoredTrialCount({ azimuthsDeg, stimuli, systems, settings }: Plan): number {
  return azimuthsDeg.length * stimuli.length * systems.length * settings.repeats
}

export function stepCount(plan: Plan): number {
  return plan.settings.practiceTrials + scoredTrialCount(plan)
}

export function runsOf(rig: Rig, studyId: string): Run[] {
  return rig.runs.filter((run) => run.studyId === studyId)
}

/** The ways in which a system can play: through each of its designs, newest first, and then with no filters. */
export function conditionsOf(rig: Rig, { id: systemId, name, loudspeakerIds }: System): Condition[] {
  const designs = rig.designs.filter((design) => design.systemId === systemId && !isLoop(design))
  return [...designs.reverse(), null].flatMap((design) => {
    const take = matchingTake(rig, design?.sources[0].takeId ?? null, loudspeakerIds)
    const words = [name, design?.name ?? 'no filters', design && kindOf(design).standIn?.label]
    const label = unusedName(words.filter(Boolean).join(', '), [])
    return take ? [{ name: label, systemId, designId: design?.id ?? null, takeId: take.id }] : []
  })
}

/**
 * The plan of Karlberg (2017), section 4.2: eight directions, two stimuli, two systems and two repeats. Where
 * the rig has one system, it is compared with itself without filters.
 */
export function defaultPlan(rig: Rig, seed: number): Plan {
  const choices = rig.setup.systems
    .map((system) => conditionsOf(rig, system))
    .filter(({ length }) => length > 0)
  const newest = choices.map(([first]) => first).sort((a, b) => Number(!a.designId) - Number(!b.designId))
  const systems: Condition[] = []
  for (const condition of [...new Set([...newest, ...choices.flatMap((all) => all.slice(-1))])].slice(0, 2)) {
    systems.push({ ...condition, name: unusedName(condition.name, systems) })
  }
  const settings = studySettings.parse({ seed })
  return {
    azimuthsDeg: [0, 45, 90, 135, 180, -135, -90, -45],
    stimuli: [...GENERATED_STIMULI],
    systems,
    hrirSetId: null,
    settings: { ...settings, levelDb: Math.min(settings.levelDb, rig.setup.levels.ceilingDb) },
  }
}
