import type { PathKind } from '../signal/paths'
import type { Target } from './target'
import { brutefir } from './targets/brutefir'
import { cHeader } from './targets/c-header'
import { camilladsp } from './targets/camilladsp'
import { csv } from './targets/csv'
import { easyeffects } from './targets/easyeffects'
import { equalizerApo } from './targets/equalizer-apo'
import { jconvolver } from './targets/jconvolver'
import { mat } from './targets/mat'
import { minidsp } from './targets/minidsp'
import { pipewire } from './targets/pipewire'
import { sofa } from './targets/sofa'
import { ssr } from './targets/ssr'
import { text } from './targets/text'
import { wav, wavMono, wavStereo } from './targets/wav'

export const TARGETS = {
  wav,
  'wav-stereo': wavStereo,
  'wav-mono': wavMono,
  text,
  csv,
  'c-header': cHeader,
  mat,
  sofa,
  camilladsp,
  'equalizer-apo': equalizerApo,
  brutefir,
  ssr,
  jconvolver,
  pipewire,
  easyeffects,
  minidsp,
} satisfies Record<string, Target>

export type TargetName = keyof typeof TARGETS
export const TARGET_NAMES = Object.keys(TARGETS) as TargetName[]

export function targetsFor(kind: PathKind): TargetName[] {
  return TARGET_NAMES.filter((name) => kind === 'filters' || TARGETS[name].kind === 'file')
}
