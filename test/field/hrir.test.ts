import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readHrirSet } from '#shared/formats/sofa/index'
import { energyOf } from '#shared/signal/audio'
import { interpolate } from '#shared/signal/resample'
import { added } from '#shared/signal/statistics'
import { hrirAt } from '#shared/simulation/hrir'
import { DATA } from '#test/cli'

// A blend is loudest where its parts are in step, so the best of all trial alignments tells what it should keep.
test.skipIf(!DATA)(
  'the LISTEN head’s far ear does not cancel itself between measured directions',
  async () => {
    const head = await readHrirSet(readFileSync(join(DATA, 'formats/sofa/LISTEN_1002_IRC_1002_C_HRIR.sofa')))
    for (const azimuthDeg of [37.5, 52.5, -37.5, -52.5]) {
      const [before, blend, after] = [-7.5, 0, 7.5].map(
        (turnDeg) => hrirAt(head, azimuthDeg + turnDeg, 0)[azimuthDeg > 0 ? 'right' : 'left'],
      )
      const trials = Array.from({ length: 201 }, (_, step) => {
        const shift = (step - 100) / 20
        return energyOf(added([interpolate(before, -shift, 1, 512), interpolate(after, shift, 1, 512)])) / 4
      })
      expect(energyOf(blend) / Math.max(...trials), `at ${azimuthDeg}°`).toBeGreaterThan(0.9)
    }
  },
)
