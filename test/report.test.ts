import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { exportReport } from '#main/lab/export/report'
import { addPhoto } from '#main/lab/rig/photos'
import { changePositions } from '#main/lab/rig/sessions'
import { RigStore } from '#main/store/rig-store'
import { throughFigures } from '#shared/evaluation/indices'
import { scratchFolder } from '#test/cli'
import { evaluate } from '#test/evaluate'
import { AWKWARD, makeDesignedRig } from '#test/exports'

async function designedRig() {
  const made = await makeDesignedRig(join(scratchFolder(), 'rig'), AWKWARD)
  const store = await RigStore.open(made.rig.folder, 'write')
  onTestFinished(() => store.close())
  const render = async () =>
    new TextDecoder().decode(
      (await exportReport(store, { sessionId: made.session.id, designId: null })).bytes,
    )
  return { ...made, store, render }
}

const rowsOf = (page: string) =>
  page
    .split('\n')
    .map((line) => [...line.matchAll(/<td[^>]*>([^<]*)/g)].map(([, cell]) => cell.replace('−', '-')))

test('the report gives each figure its basis, and keeps names as text', async () => {
  const { filters, plants, design, remeasured, render } = await designedRig()
  const page = await render()
  expect(page).not.toMatch(/<b>|<script|<link|<img|src=|href=|url\(|NaN|undefined|Infinity/)
  expect(page).toContain('Noisy: =cmd &#34;a&#39;\n*/ &#60;b&#62;')
  const figures = (basis: string) =>
    rowsOf(page)
      .filter((row) => row.length === 9 && row[1] === `${basis}, simulated`)
      .map((row) => [row[3], row[4], row[6]].map(Number))
  const near = ({ effectiveDb, weakestBandDb, separationDb }) =>
    [effectiveDb, weakestBandDb, separationDb].map((db) => expect.closeTo(db, 0.8))
  const predicted = plants.map((plant) => near(evaluate(filters, plant, design.band)))
  expect(figures('predicted on design data')).toEqual(predicted.slice(0, 1))
  expect(figures('predicted on a position left out')).toEqual(predicted.slice(1))
  expect(figures('re-measured')).toEqual([near(throughFigures(remeasured, design.band))])
  expect(page).toMatch(
    /(Passed|Doubtful|Failed): .* of effective separation, against .* predicted on design data/,
  )
  expect(page).toContain('12000 Hz (automatic)')
  expect(page.match(/<figure>/g)).toHaveLength(7)
})

test('later edits rewrite nothing in the report, which says what has changed and shows notes and photos', async () => {
  const { store, session, render } = await designedRig()
  const [left] = store.rig.setup.loudspeakers
  await store.updateSetup((setup) => ({
    ...setup,
    loudspeakers: setup.loudspeakers.with(0, {
      ...left,
      name: 'Renamed',
      place: { ...left.place, zM: left.place.zM + 0.25 },
    }),
  }))
  await changePositions(store, session.id, (positions) => positions.with(0, { ...positions[0], zM: 0.01 }))
  await store.update('sessions', session.id, (stored) => ({ ...stored, notes: 'Doors <shut>' }))
  await store.update('takes', store.rig.takes[1].id, (stored) => ({ ...stored, notes: 'A van passed' }))
  const png = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a)
  await addPhoto(store, { sessionId: session.id, takeId: null }, { name: 'Seat "A".png', bytes: png })

  const page = await render()
  expect(rowsOf(page).find(([name]) => name === left.name)?.[4]).toBe((100 * left.place.zM).toFixed(1))
  expect(page).toMatch(/Changed since these takes.*“Renamed” has been moved by 25 cm/)
  expect(page).toMatch(/Known against it.*has been given another place/)
  expect(page).toContain('re-measured, simulated, out of date')
  expect(page).not.toMatch(/class="(passed|doubtful|failed)"/)
  expect(page).toContain('Doors &#60;shut&#62;')
  expect(page).toContain('A van passed')
  expect(page).toContain('<img alt="Seat &#34;A&#34;" src="data:image/png;base64,iVBORw0KGgo=">')
})
