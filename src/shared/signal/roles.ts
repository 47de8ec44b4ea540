// Plain stereo is what the loudspeakers play with no filters: each input on every driver of its side.
import { z } from 'zod'
import type { PathSpectra } from './path-spectra'
import { type PathMatrix, pathMatrix, type Plant } from './paths'
import { addedSpectra, type Band, scaled, times } from './spectrum'
import { added } from './statistics'

/** A centre or a subwoofer plays both inputs. One that plays neither only helps to cancel. */
export const ROLES = ['left', 'right', 'both', 'neither'] as const
export const roleSchema = z.enum(ROLES)
export type Role = (typeof ROLES)[number]

/** What the user has said of a loudspeaker. */
export interface DescribedLoudspeaker {
  readonly name: string
  /** Where it may be driven. Null leaves that to be found from its response, as no role does. */
  readonly band: Band | null
  readonly role?: Role | null
}

export function firstTwoRoles(count: number): Role[] {
  return Array.from({ length: count }, (_, speaker) => (speaker < 2 ? ROLES[speaker] : 'neither'))
}

/** How much of an input a loudspeaker plays. With half of each, mono is as loud on it as on one of a side. */
export function stereoGain(role: Role, side: number): number {
  return role === ROLES[side] ? 1 : role === 'both' ? 0.5 : 0
}

/** The loudspeakers that play an input. */
export function driversOf(roles: readonly Role[], side: number): number[] {
  return [...roles.keys()].filter((speaker) => stereoGain(roles[speaker], side) > 0)
}

function mixed<T>(
  plant: PathMatrix<T>,
  roles: readonly Role[],
  amplify: (path: T, gain: number) => T,
  add: (paths: readonly T[]) => T,
): PathMatrix<T> {
  return pathMatrix(2, 2, (side, ear) => {
    const parts = driversOf(roles, side).map((speaker) => {
      const gain = stereoGain(roles[speaker], side)
      return gain === 1 ? plant[speaker][ear] : amplify(plant[speaker][ear], gain)
    })
    return parts.length === 1 ? parts[0] : add(parts)
  })
}

/** From the two inputs to the ears. */
export function stereoSpectra(plant: PathSpectra, roles: readonly Role[]): PathSpectra {
  return mixed(plant, roles, scaled, addedSpectra)
}

export function stereoPlant(plant: Plant, roles: readonly Role[]): Plant {
  return { ...plant, paths: mixed(plant.paths, roles, times, added) }
}
