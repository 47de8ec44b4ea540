import { type CommandUnknownOpts, InvalidArgumentError, Option } from 'commander'
import { readPlaceTable } from '#shared/formats/pose-table'
import { decodeText } from '#shared/formats/text'
import { type Observation, observationOf } from '#shared/evaluation/observation'
import { Refusal } from '#shared/refusal'
import { loudspeakerCount } from '#shared/signal/paths'
import { type DescribedLoudspeaker, type Role, ROLES, roleSchema } from '#shared/signal/roles'
import type { Band } from '#shared/signal/spectrum'
import { UsageError } from './options'
import { readPoses } from './pose-files'
import { readFileAs, readPathsFile } from './user-files'

/** What a rig's takes store, and WAV files do not. */
export interface ObservationOptions {
  readonly poses?: string
  readonly places?: string
  readonly role?: Readonly<Record<string, Role>>
  readonly usableBand?: Readonly<Record<string, Band>>
}

export function addObservationOptions(command: CommandUnknownOpts): void {
  const ofRole = `with files: what loudspeaker N plays of plain stereo (${ROLES.join(', ')}), if not as proposed; may be repeated`
  const options = [
    new Option('--poses <file>', 'with files: rows of x,y,z,yaw in metres and degrees, one for each plant'),
    new Option(
      '--places <file>',
      'with files: rows of x,y,z in metres, one for each loudspeaker; gives seated separation',
    ),
    new Option('--role <N=ROLE>', ofRole).argParser(role),
  ]
  for (const option of options) command.addOption(option.conflicts('rig'))
}

function role(text: string, earlier: Record<string, Role> = {}): Record<string, Role> {
  const [, number, name] = /^(\d+)=(.*)$/.exec(text) ?? []
  const parsed = roleSchema.safeParse(name)
  if (parsed.success) return { ...earlier, [number]: parsed.data }
  throw new InvalidArgumentError(
    `Expected a loudspeaker’s number and one of ${ROLES.join(', ')}, as in 3=both.`,
  )
}

/** A loudspeaker's index, from its number as the user counts. */
export function loudspeakerIndex(number: string, count: number): number {
  if (/^\d+$/.test(number) && Number(number) >= 1 && Number(number) <= count) return Number(number) - 1
  throw new Refusal(`There is no loudspeaker ${number}. They are numbered from 1 to ${count}.`)
}

/** The loudspeakers of files, with the roles and bands that the options give them. */
export function describedBy(options: ObservationOptions, count: number): DescribedLoudspeaker[] {
  const byIndex = <T>(given: Readonly<Record<string, T>> = {}): Map<number, T> =>
    new Map(Object.entries(given).map(([number, value]) => [loudspeakerIndex(number, count), value]))
  const [roles, bands] = [byIndex(options.role), byIndex(options.usableBand)]
  return Array.from({ length: count }, (_, index) => ({
    name: `Loudspeaker ${index + 1}`,
    band: bands.get(index) ?? null,
    role: roles.get(index),
  }))
}

/** Without `--poses` every plant has the nominal pose and there is no width. Without `--places` nothing is seated. */
export async function readObservations(
  paths: readonly string[],
  options: ObservationOptions,
): Promise<Observation[]> {
  if (options.places && !options.poses && paths.length > 1)
    throw new UsageError('with several plants, --places needs --poses to say where the head was in each.')
  const poses = options.poses ? await readPoses(options.poses, paths) : undefined
  const plants = []
  for (const path of paths) plants.push(await readPathsFile(path, 'plant'))
  const count = loudspeakerCount(plants[0])
  const places = options.places
    ? await readFileAs(options.places, (bytes) => readPlaceTable(decodeText(bytes), count))
    : null
  const known = { places, loudspeakers: describedBy(options, count) }
  return plants.map((plant, index) =>
    observationOf(paths[index], plant, { ...known, ...(poses && { pose: poses[index] }) }),
  )
}
