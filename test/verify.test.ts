import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadKemar } from '#main/kemar'
import { designFilters } from '#shared/design/methods'
import { NOMINAL_POSE } from '#shared/geometry'
import { observationOf } from '#shared/evaluation/observation'
import { temperatureCurve } from '#shared/scoring/temperature-curve'
import { changesSinceDesign, changesSinceTake } from '#shared/rig/changes'
import { simulatePlant, simulatePlants } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { scratchFolder, transaural, transauralJson, writePaths } from '#test/cli'
import { evaluate } from '#test/evaluate'
import { startLab } from '#test/lab'

test('a design is verified and scored from a later session, and a failure names its cause', async () => {
  const { lab, call, place } = await startLab()
  await call('setup.update', { levels: { ceilingDb: -12, countdownSeconds: 0 } })
  await call('systems.update', { id: place.systemId, levelDb: -15 })
  await call('sessions.update', { id: place.sessionId, temperatureC: 20 })
  async function measure(where, designId = null) {
    const id = await call('takes.measure', { ...where, kind: designId ? 'verification' : 'plant', designId })
    if (!designId) await call('takes.accept', { id })
    return id
  }
  const sources = [{ takeId: await measure(place), weight: 1 }]
  const recipe = { method: 'regularised', settings: {}, sources, targetId: null, referenceTakeId: null }
  const designId = await call('designs.create', { name: 'Monday', recipe })
  const verdictOn = async (id: string) => (await call('verify.verdicts', { takeIds: [id] }))[0]

  const good = await measure(place, designId)
  expect(await verdictOn(good)).toMatchObject({ verdict: 'passed', evidence: 'design' })
  expect(changesSinceTake(lab.store.rig, lab.store.get('takes', good))).toEqual([])

  await call('systems.update', { id: place.systemId, levelDb: -36 })
  const noisy = await verdictOn(await measure(place, designId))
  expect([noisy.verdict, noisy.findings[1].code]).toEqual(['doubtful', 'noise-floor'])
  await call('systems.update', { id: place.systemId, levelDb: -15 })

  const sessionId = await call('sessions.create', {
    name: 'Tuesday',
    positions: [{ ...NOMINAL_POSE, name: 'Seat' }],
  })
  await call('sessions.update', { id: sessionId, temperatureC: 32 })
  const tuesday = lab.store.get('sessions', sessionId)
  const later = { ...place, sessionId, positionId: tuesday.positions[0].id }
  const warm = await verdictOn(await measure(later, designId))
  expect(warm.verdict).toBe('failed')
  expect(warm.findings[1]).toMatchObject({
    code: 'air-changed',
    message: expect.stringContaining('12 °C warmer'),
  })
  expect(changesSinceDesign(lab.store.rig, lab.store.get('designs', designId), tuesday)).toEqual([
    'It is made for air at 20 °C, and this session’s is at 32 °C.',
  ])

  const { cautions } = await call('export.design', { id: designId, format: 'wav', settings: {} })
  expect(cautions).toContainEqual(expect.stringMatching(/^Its verification at “Seat” failed, with/))

  const [{ indices }] = await call('verify.scores', {
    ids: [designId],
    takeIds: [await measure(later)],
    shownIndex: 0,
  })
  expect(Math.abs(indices[0].effectiveDb - warm.measured.effectiveDb)).toBeLessThan(1)

  const { seated: before } = await verdictOn(good)
  await measure(place)
  const seated = await call('verify.seated', { designId })
  expect(seated).not.toEqual(before)
  expect((await verdictOn(good)).seated).toEqual(seated)

  const { ears } = lab.store.rig.setup
  await call('setup.update', { ears: { left: ears.right, right: ears.left } })
  expect(changesSinceTake(lab.store.rig, lab.store.get('takes', good))).toEqual([
    'The ears are on other inputs.',
  ])
  const rig = ['--rig', lab.store.rig.folder, '--design', 'Monday']
  const [first] = lab.store.rig.sessions
  await call('rigs.close', {})

  const { positions } = await transauralJson(['evaluate', ...rig, '--session', 'Tuesday'])
  expect(positions).toEqual([{ name: 'Seat', evidence: 'other-session', ...indices[0] }])
  const unused = await transaural(['map', ...rig, '--simulator', '--set', 'spreadMm=30'])
  expect(unused).toMatchObject({ code: 2, stderr: expect.stringContaining('--set has no bearing') })
  const { code, stdout } = await transaural(['verify', ...rig, '--session', first.name, '--json'])
  const swapped = JSON.parse(stdout)
  expect([code, swapped.verdict, swapped.findings[1].code]).toEqual([1, 'failed', 'swapped'])
  expect(swapped.predictedDb).toBe(warm.predictedDb)
  expect(swapped.measuredDb).toBeLessThan(-10)
})

test('separation against temperature is what the simulator gives in that air', async () => {
  const scene = sceneOfPairs('car', 'ceiling')
  const head = await loadKemar()
  const [plant, warm] = [20, 26].map((temperatureC) =>
    simulatePlant(head, { ...scene, temperatureC }, NOMINAL_POSE, 16000),
  )
  const { filters, band } = designFilters({ method: 'regularised', plants: [plant] })
  const curve = temperatureCurve({
    design: { filters },
    observation: observationOf('Centre', plant, { temperatureC: 20 }),
    band,
    madeForWarmerC: 0,
    toleranceC: 0,
  })
  const at = (warmerC: number) => curve.find((point) => point.warmerC === warmerC).indices.effectiveDb
  expect(at(6)).toBeLessThan(at(0) - 3)
  expect(Math.abs(at(6) - evaluate(filters, warm, band).effectiveDb)).toBeLessThan(0.5)
})

test('`map` and `localise` work on files, for four loudspeakers', async () => {
  const cwd = scratchFolder()
  const sidewaysM = [0, -0.12, 0.12]
  const poses = sidewaysM.map((yM) => ({ ...NOMINAL_POSE, yM }))
  const plants = simulatePlants(
    await loadKemar(),
    sceneOfPairs('free-field', 'stereo', 'dashboard'),
    poses,
    16000,
  )
  const { filters } = designFilters({ method: 'regularised', plants: [plants[0]] })
  const files = [filters, ...plants].map((set, index) => writePaths(join(cwd, `${index}.wav`), set))
  writeFileSync(join(cwd, 'poses.csv'), sidewaysM.map((yM) => `0,${yM},0,0`).join('\n'))

  const { stdout } = await transaural(['map', ...files, '--poses', 'poses.csv', '--level', 15], { cwd })
  expect(stdout.replaceAll('\u00a0', ' ')).toContain(
    'Sweet spot: 0 to 24 cm with effective separation over 15 dB',
  )

  const { positions } = await transauralJson(['localise', ...files.slice(0, 2), '--azimuths', '-60,0,150'])
  const [right, ahead, behind] = positions[0].sources
  expect(right).toMatchObject({ azimuthDeg: -60, heardDeg: expect.closeTo(-60, -1) })
  expect(right.naturalDeg).toBeGreaterThan(-50)
  expect(ahead.heardDeg).toBeCloseTo(0, -0.5)
  expect(behind).toMatchObject({ intendedDeg: 30, heardDeg: expect.closeTo(30, -1) })
})
