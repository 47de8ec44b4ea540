import { join } from 'node:path'
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { filtersAtPose } from '#shared/bank/mixer'
import { readWav } from '#shared/formats/wav'
import { NOMINAL_POSE } from '#shared/geometry'
import { designAndAssess } from '#shared/scoring/measurements'
import { pathsFromAudio } from '#shared/signal/paths'
import { designBank } from '#test/banks'
import { measurementsOf } from '#test/many-loudspeakers'
import { feeding, musicLevelsDb, shapeErrorDb, SHARES } from '#test/tone'

const data = process.env.TRANSAURAL_DATA
const plantOf = (file: string) => pathsFromAudio(readWav(readFileSync(join(data, file))), 'plant')

function toneErrorDb(filters, plant) {
  const shares = plant.paths.map((_, speaker) => [SHARES.left, SHARES.right][speaker] ?? SHARES.neither)
  return shapeErrorDb(
    musicLevelsDb(filters, plant),
    musicLevelsDb(feeding(shares, plant.sampleRateHz), plant),
  )
}

describe.skipIf(!data)('the natural tone', () => {
  test.each(['kemar-lateral/y+000mm.wav', 'room-bbc/plant.wav', 'room-bbc/plant-four.wav'])(
    'is plain stereo’s on %s, costs no separation and raises no warning',
    (file) => {
      const plant = plantOf(file)
      const [flat, natural] = ['flat', 'natural'].map((tone) =>
        designAndAssess(measurementsOf([plant]), { method: 'regularised', settings: { tone } }),
      )
      expect(toneErrorDb(natural.design.filters, plant)).toBeLessThan(2)
      expect(natural.indices[0].effectiveDb).toBeGreaterThan(flat.indices[0].effectiveDb - 1)
      const notes = [...flat.design.notes, ...natural.design.notes]
      expect(notes.filter(({ severity }) => severity === 'warning')).toEqual([])
    },
  )

  test('holds between the poses of a bank', () => {
    const [left, ...plants] = ['+015', '+000', '+030'].map((mm) => plantOf(`kemar-lateral/y${mm}mm.wav`))
    const [between, ...poses] = [0.015, 0, 0.03].map((yM) => ({ ...NOMINAL_POSE, yM }))
    const { bank } = designBank({ plants, poses, settings: { tone: 'natural', taps: 1024 } })
    expect(toneErrorDb(filtersAtPose(bank, between), left)).toBeLessThan(2)
  })
})
