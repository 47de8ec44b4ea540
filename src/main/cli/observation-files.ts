import { type Command, Option } from 'commander'
import { readPlaceTable } from '#shared/formats/pose-table'
import { decodeText } from '#shared/formats/text'
import { type Observation, observationOf } from '#shared/evaluation/observation'
import { loudspeakerCount } from '#shared/signal/paths'
import { readFileAs, readPathsFile } from './io'
import { readPoses } from './pose-files'

/** What a rig's takes store, and WAV files do not. */
export interface ObservationOptions {
  readonly poses?: string
  readonly places?: string
}

export function addObservationOptions(command: Command): Command {
  const descriptions = {
    '--poses <file>': 'with files: rows of x,y,z,yaw in metres and degrees, one for each plant',
    '--places <file>':
      'with files: rows of x,y,z in metres, one for each loudspeaker; gives seated separation',
  }
  for (const [flags, text] of Object.entries(descriptions))
    command.addOption(new Option(flags, text).conflicts('rig'))
  return command
}

/** Without `--poses` every plant has the nominal pose and there is no width. Without `--places` nothing is seated. */
export async function readObservations(
  paths: readonly string[],
  options: ObservationOptions,
  command: Command,
): Promise<Observation[]> {
  if (options.places && !options.poses && paths.length > 1)
    command.error('error: with several plants, --places needs --poses to say where the head was in each.')
  const poses = options.poses ? await readPoses(options.poses, paths) : undefined
  const plants = []
  for (const path of paths) plants.push(await readPathsFile(path, 'plant'))
  const count = loudspeakerCount(plants[0])
  const places = options.places
    ? await readFileAs(options.places, (bytes) => readPlaceTable(decodeText(bytes), count))
    : null
  return plants.map((plant, index) =>
    observationOf(paths[index], plant, { places, ...(poses && { pose: poses[index] }) }),
  )
}
