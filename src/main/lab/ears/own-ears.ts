import type { OwnEarsReport, OwnEarsRequest, OwnEarsResult } from '#shared/api/ears'
import { CENTRE, type Stop, TRACKED_PROOF, TRACKED_STOPS, UNTRACKED_PROOF } from '#shared/ears/stops'
import type { Finding } from '#shared/measurement/findings'
import type { Progress } from '#shared/progress'
import { Refusal } from '#shared/refusal'
import { byId } from '#shared/rig/queries'
import { filtersAt } from '#shared/scoring/loaded-design'
import { requireWritable, type RigStore } from '../../store/rig-store'
import { createBank } from '../bank/banks'
import { createDesign } from '../design/recipes'
import { loadDesign } from '../designs'
import type { Context } from '../handlers'
import type { Lab } from '../lab'
import { listingOf } from '../takes'
import { judgeTake } from '../verify/verdicts'
import type { Control } from '../workers/pool'
import { type Guide, type HeardTake, type Show, startGuide } from './guide'
import type { Sitter } from './sitter'
import { Sitting } from './sitting'

const MOST_ATTEMPTS = 3
/** A take that is good for less than this would be what limits a bank, so it is repeated if another could do better. */
const WANTED_USABLE_DB = 20
const PASSING_FAULTS: readonly string[] = ['movement', 'disturbance', 'dropout']
/** The design takes about as long as this many stops. */
const DESIGN_STOPS = 2
/** A hurried simulation reads the tracker far more often than a screen can draw. */
const LEAST_REPORT_MS = 30

/** The sitting of each open rig that was stopped or failed before its end. */
const unfinished = new WeakMap<RigStore, Sitting>()

const causeOf = ({ take }: HeardTake): Finding | undefined =>
  take.fields.findings?.find(({ severity }) => severity === 'error') ?? take.fields.findings?.[0]

function couldBeBetter({ take: { fields } }: HeardTake): boolean {
  const isPoor = (fields.usableSeparationDb ?? Infinity) < WANTED_USABLE_DB
  return isPoor && Boolean(fields.findings?.some(({ code }) => PASSING_FAULTS.includes(code)))
}

/** Answers whether the stop has a take now. Those that are repeated stay in the session, out of use. */
async function measureAt(stop: Stop, sitting: Sitting, guide: Guide, signal: AbortSignal): Promise<boolean> {
  for (let attempt = 1; await guide.leadTo(stop, attempt > 1); attempt++) {
    const heard = await guide.sweep(stop)
    const { take, hasMoved } = heard
    const isLast = attempt === MOST_ATTEMPTS
    // The first take speaks for the wiring. The proof would pass with swapped microphones, as it uses the same ones.
    const warnings =
      (stop === CENTRE && take.fields.findings?.filter(({ severity }) => severity === 'warning')) || []
    const swapped = warnings.find(({ code }) => code === 'swapped')
    if (take.plant && !swapped && !hasMoved && (isLast || !couldBeBetter(heard))) {
      await sitting.accept(stop, heard, signal)
      sitting.warnings.push(...warnings.map(({ message }) => message))
      return true
    }
    await sitting.store(stop, heard, take.plant ? { status: 'rejected' } : {})
    if (swapped) throw new Refusal(`Check that each microphone is in its own ear. ${swapped.message}`)
    const isNeeded = stop === CENTRE || stop.teaches === 'left'
    if (isLast && (isNeeded || !take.plant))
      throw new Refusal(
        `${MOST_ATTEMPTS} takes at “${stop.name}” were of no use. ${causeOf(heard)?.message ?? ''}`.trim(),
      )
    if (isLast) return false
    sitting.repeatedTakes++
  }
  if (stop === CENTRE)
    throw new Refusal(
      'The head never came to rest. If it did, the tracker is too unsteady; give it more light or smoothing.',
    )
  if (stop.teaches === 'left')
    throw new Refusal(
      'The tracker showed no lean to the left. One that sends only angles cannot follow a head here, so measure without it.',
    )
  return false
}

/** Answers with the id of a bank, or of fixed filters where no tracker saw the takes. */
async function designFor(sitting: Sitting, control: Control): Promise<string> {
  const { store } = sitting.lab
  const { listener: name, tracked } = sitting.request
  const sources = [...sitting.kept.values()].map(({ takeId }) => ({ takeId, weight: 1 }))
  const ingredients = { sources, targetId: null, referenceTakeId: null }
  const settings = { listener: 'measured', tone: store.rig.setup.tone ?? 'flat' }
  const { record, design } = await (tracked
    ? createBank(store, { name, ingredients, settings }, control)
    : createDesign(store, name, { ...ingredients, method: 'seated', settings }, control))
  sitting.warnings.push(
    ...design.notes.flatMap(({ severity, message }) => (severity === 'warning' ? message : [])),
  )
  return record.id
}

/** A plain take at a new pose gives the prediction, and one through the design while the head stays there tests it. */
async function prove(
  designId: string,
  sitting: Sitting,
  guide: Guide,
  signal: AbortSignal,
): Promise<string | null> {
  const { store } = sitting.lab
  const stop = sitting.request.tracked ? TRACKED_PROOF : UNTRACKED_PROOF
  const design = await loadDesign(store, designId)
  for (let attempt = 1; attempt <= MOST_ATTEMPTS; attempt++) {
    sitting.kept.delete(stop)
    const there = (await measureAt(stop, sitting, guide, signal)) && sitting.kept.get(stop)
    if (!there) break
    const { take, hasMoved } = await guide.sweep(stop, filtersAt(design, listingOf(store, there.takeId).pose))
    const rejection = hasMoved && take.plant && ({ status: 'rejected' } as const)
    const takeId = await sitting.store(stop, { ...there, take }, { designId, ...rejection })
    if (!hasMoved) return takeId
    sitting.repeatedTakes++
  }
  return null
}

function sittingFor(request: OwnEarsRequest, { protocol }: Sitter, lab: Lab): Sitting {
  const earlier = request.resume ? unfinished.get(lab.store) : undefined
  const isSame = (['listener', 'systemId', 'tracked'] as const).every(
    (key) => earlier?.request[key] === request[key],
  )
  const sitting =
    earlier && isSame && earlier.protocol === protocol ? earlier : new Sitting(lab, request, protocol)
  unfinished.set(lab.store, sitting)
  return sitting
}

/** Measures a listener's own ears at the poses that it prompts for, designs for them, and proves that at a new pose. */
export async function measureOwnEars(
  request: OwnEarsRequest,
  sitter: Sitter,
  { lab, signal, report }: Context<OwnEarsReport>,
): Promise<OwnEarsResult> {
  const { store } = lab
  await requireWritable(store.rig.folder)
  const system = byId(store.rig.setup.systems, request.systemId, 'system')
  const sitting = sittingFor(request, sitter, lab)
  const stops = request.tracked ? TRACKED_STOPS : [CENTRE]
  let done = 0
  let last = { words: '', atMs: 0 }
  const show: Show = (shown) => {
    const now = { words: shown.prompt + shown.detail, atMs: performance.now() }
    if (now.words === last.words && now.atMs - last.atMs < LEAST_REPORT_MS) return
    last = now
    const measured = sitting.isScaled ? sitting.measured : []
    report({ fraction: done / (stops.length + DESIGN_STOPS + 1), mark: null, pose: null, measured, ...shown })
  }
  const guide = await startGuide(store, { system, sitting, sitter }, { signal, show })

  for (const stop of sitting.designId ? [] : stops) {
    if (!sitting.kept.has(stop) && !(await measureAt(stop, sitting, guide, signal)))
      sitting.warnings.push(`“${stop.name}” was left out, because the head did not hold still there.`)
    done++
  }
  const showDesign = ({ fraction, message }: Progress): void => {
    done = stops.length + DESIGN_STOPS * fraction
    show({ stage: 'work', prompt: 'Relax, and stay seated', detail: message })
  }
  showDesign({ fraction: 0, message: 'Designing the filters' })
  const designId = (sitting.designId ??= await designFor(sitting, { signal, report: showDesign }))
  done = stops.length + DESIGN_STOPS
  const takeId = await prove(designId, sitting, guide, signal)
  show({ stage: 'work', prompt: 'That was the last take', detail: 'Scoring the proof', fraction: 1 })
  const proof = takeId === null ? null : await judgeTake(store, takeId, { signal })
  unfinished.delete(store)
  const { repeatedTakes, warnings, calibration } = sitting
  const trackerScale = request.tracked ? (calibration.scale ?? 1) : null
  return { designId, proof, repeatedTakes, warnings, trackerScale }
}
