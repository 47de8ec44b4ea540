import { decibelText } from '#shared/evaluation/verdict'
import { messageOf } from '#shared/refusal'
import { changesSinceDesign, changesSinceTake } from '#shared/rig/changes'
import { isLoop } from '#shared/rig/design-kinds'
import { verificationTakes } from '#shared/rig/verification'
import type { RigStore } from '../../store/rig-store'
import { loadReport } from '../feedback/designs'
import { shortcomingsOf } from '#shared/control/notes'
import type { DesignRecord, Session } from '#shared/rig/records'
import type { JobOptions } from '../workers/pool'
import { judgeTake } from './verdicts'

async function objectionsToLoop(store: RigStore, { id }: DesignRecord): Promise<string[]> {
  try {
    const shortcomings = shortcomingsOf(await loadReport(store, id))
    return shortcomings.length > 0 ? [`It is not fit for use. ${shortcomings.join(' ')}`] : []
  } catch (error) {
    return [`Whether it is fit for use is not known. ${messageOf(error)}`]
  }
}

/** What a design's own checks say against it, and its verifications in the last session that has any. */
export async function objectionsTo(
  store: RigStore,
  design: DesignRecord,
  control?: JobOptions,
): Promise<string[]> {
  const { rig } = store
  const objections = isLoop(design) ? await objectionsToLoop(store, design) : [...(design.levelFaults ?? [])]
  const attempts = rig.sessions.map((session) => verificationTakes(rig, design, session))
  for (const { position, take } of attempts.findLast((each) => each.length > 0) ?? []) {
    if (changesSinceTake(rig, take).length > 0) continue
    const { verdict, measured, asPredicted, good, findings } = await judgeTake(store, take.id, control)
    // A take that could not be analysed says nothing of the filters, and one that is short of its prediction may be noisy.
    if (!measured) continue
    const [place, figure] = [`Its verification at “${position.name}”`, decibelText(measured.effectiveDb)]
    const uneven = findings.find(({ code }) => code === 'uneven-level')
    if (verdict === 'failed') objections.push(`${place} failed, with ${figure}.`)
    else if (uneven && !design.levelFaults?.length)
      objections.push(`${place} found an uneven level. ${uneven.message}`)
    else if (asPredicted && !good && !uneven)
      objections.push(`${place} gave ${figure}, as predicted, but that is of little use to a listener.`)
  }
  return objections
}

/** All that is known against a design, in a sentence each. It goes wherever the design goes. */
export async function concernsAbout(
  store: RigStore,
  design: DesignRecord,
  session: Session | null,
  control?: JobOptions,
): Promise<string[]> {
  return [...(await objectionsTo(store, design, control)), ...changesSinceDesign(store.rig, design, session)]
}
