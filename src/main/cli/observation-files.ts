import { type Observation, observationOf } from '#shared/observation'
import { readPathsFile } from './io'
import { readPoses } from './pose-files'

/** Files do not say where the head was, so without `--poses` every plant has the nominal pose and there is no width. */
export async function readObservations(
  paths: readonly string[],
  options: { readonly poses?: string },
): Promise<Observation[]> {
  const poses = options.poses ? await readPoses(options.poses, paths) : undefined
  const observations = []
  for (const [index, path] of paths.entries())
    observations.push(
      observationOf(path, await readPathsFile(path, 'plant'), poses && { pose: poses[index] }),
    )
  return observations
}
