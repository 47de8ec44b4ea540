import { LIMITS, requireAtMost } from '../limits'
import { findAudioLayout, requireLoadable } from './audio'
import type { ReadAt } from './bytes'
import { refuseForeign } from './foreign'
import { isHdf5 } from './hdf5'
import { isMat } from './mat/index'

/** An HDF5 signature may follow a user block, and is looked for this far. */
const HEAD_BYTES = 2 ** 16

/** Refuses by its header a sound, SOFA, MAT or text file that is past the limits, so that it need not be loaded. */
export function requireWithinLimits(sizeBytes: number, readAt: ReadAt, maxFrames = Infinity): void {
  requireAtMost(sizeBytes, LIMITS.fileBytes, 'bytes')
  const layout = findAudioLayout(sizeBytes, readAt)
  if (layout) return requireLoadable(layout, maxFrames)
  const head = readAt(0, HEAD_BYTES)
  if (sizeBytes <= LIMITS.textBytes || isMat(head) || isHdf5(head)) return
  refuseForeign(readAt)
  requireAtMost(sizeBytes, LIMITS.textBytes, 'bytes that are not sound, SOFA or MAT')
}
