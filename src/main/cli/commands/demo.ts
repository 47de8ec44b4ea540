import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { type Command, Option } from 'commander'
import { METHODS } from '#shared/design/methods'
import { assess } from '#shared/maps/assessment'
import { earLevels } from '#shared/evaluation/indices'
import { Refusal } from '#shared/refusal'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import type { Position, Take, TakeKind } from '#shared/rig/records'
import { RIG_TEMPLATES } from '#shared/rig/templates'
import { nextPowerOfTwo } from '#shared/signal/fft'
import { spectraOf } from '#shared/signal/path-spectra'
import { lengthOf } from '#shared/signal/paths'
import { createDesign, loadPlacedPlants } from '../../lab/design/recipes'
import { exportReport } from '../../lab/export/report'
import { measureTake } from '../../lab/measure/measure'
import { createRig } from '../../lab/rig/create'
import { addTake, loadPlant } from '../../lab/takes'
import { writeAtomically } from '../../store/files'
import { figureTable } from '../figures'
import { interruptSignal, type JsonOption, print, progressPrinter, writePathsFile } from '../io'

interface Options extends JsonOption {
  readonly out: string
  readonly space: 'car' | 'room'
}

const FILES = { rig: 'rig', plant: 'plant.wav', filters: 'filters.wav', report: 'report.html' }

async function run(options: Options): Promise<void> {
  const { out, space } = options
  const taken = Object.values(FILES).find((name) => existsSync(join(out, name)))
  if (taken)
    throw new Refusal(
      `${join(out, taken)} is there already, and the demo replaces nothing. Choose another folder.`,
    )
  // Nobody listens to the simulated device, so it need not keep to real time.
  process.env.TRANSAURAL_SIMULATION_SPEED ??= '200'
  const signal = interruptSignal()
  const progress = progressPrinter()

  const template = `simulated-${space}` as const
  const store = await createRig(join(out, FILES.rig), RIG_TEMPLATES[template].label, template)
  const [session] = store.rig.sessions
  const [system] = store.rig.setup.systems

  async function measure(position: Position, kind: TakeKind, designId: string | null): Promise<Take> {
    const message = `Measuring "${position.name}" on the simulated device${designId ? ', through the filters' : ''}`
    const request = { sessionId: session.id, systemId: system.id, positionId: position.id, kind, designId }
    const take = await measureTake(store, request, {
      signal,
      report: ({ fraction }) => progress({ fraction, message }),
    })
    if (!take.plant)
      throw new Refusal(
        `The take failed: ${take.fields.findings?.map((finding) => finding.message).join(' ')}`,
      )
    return addTake(store, { ...take, fields: { ...take.fields, status: 'accepted' } })
  }

  const takeIds: string[] = []
  for (const position of session.positions) takeIds.push((await measure(position, 'plant', null)).id)
  progress({ fraction: 0, message: 'Designing' })
  const sources = takeIds.map((takeId) => ({ takeId, weight: 1 }))
  const recipe = { method: 'robust', settings: {}, sources, targetId: null, referenceTakeId: null } as const
  const { record, design } = await createDesign(store, METHODS.robust.label, recipe, { signal })
  const plants = await loadPlacedPlants(store, takeIds)
  const { indices } = assess({ kind: 'filters', filters: design.filters }, plants, design.band)

  const through = await loadPlant(store, (await measure(session.positions[0], 'verification', record.id)).id)
  const remeasuredDb = earLevels(
    spectraOf(through, nextPowerOfTwo(lengthOf(through))),
    through.sampleRateHz,
    design.band,
  ).separationDb

  await writePathsFile(join(out, FILES.plant), plants[0].plant)
  await writePathsFile(join(out, FILES.filters), design.filters)
  const report = await exportReport(store, { sessionId: session.id, designId: null })
  await writeAtomically(join(out, FILES.report), report.bytes)
  await store.close()

  const rows = session.positions.map(({ name }, index) => ({
    name,
    indices: indices[index],
    note: EVIDENCE_LABELS.design,
  }))
  const files = Object.fromEntries(Object.entries(FILES).map(([key, name]) => [key, join(out, name)]))
  print(
    options,
    {
      simulated: true,
      files,
      positions: rows.map(({ name, indices }) => ({ name, ...indices })),
      remeasuredDb,
    },
    [
      `${RIG_TEMPLATES[template].label}, system "${system.name}". All of this is simulated.`,
      ...figureTable(rows),
      `Re-measured through the filters at "${rows[0].name}": ${remeasuredDb.toFixed(1)} dB`,
      `Wrote ${files.plant}, ${files.filters} and ${files.report}`,
      `Open the rig with: transaural app ${JSON.stringify(files.rig)}`,
    ],
  )
}

export function define(command: Command): void {
  command
    .description('measure a simulated rig, design filters, verify them and export them')
    .requiredOption('--out <folder>', 'where to put the rig, the filters and the report')
    .addOption(new Option('--space <name>', 'what to simulate').choices(['car', 'room']).default('car'))
    .action(run)
}
