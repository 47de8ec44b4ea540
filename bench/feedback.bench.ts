import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execFileSync } from 'node:child_process'
import { Matrix as LibraryMatrix } from 'ml-matrix'
import { PACKAGE_ROOT } from '#main/locations'
import { equalLeastSquares } from '#shared/control/assessment'
import { controllerSchema } from '#shared/control/controller'
import type { GeneralisedPlant } from '#shared/control/generalised-plant'
import { matrixOf, product, toRows } from '#shared/control/matrix'
import { modelPlant } from '#shared/control/plant-model'
import { type FeedbackReport, PAPER_FIGURES } from '#shared/control/report'
import { feedbackSettings } from '#shared/control/settings'
import { lowered, problemFor } from '#shared/control/solve'
import { synthesise } from '#shared/control/synthesis'
import { BETA_WIDTH, sweetSpotWidth } from '#shared/evaluation/sweet-spot'
import { writeMat } from '#shared/formats/mat-writer'
import { observationOf } from '#shared/evaluation/observation'
import type { LoadedDesign } from '#shared/scoring/loaded-design'
import { scorer } from '#shared/scoring/scorer'
import { DESIGN_MM, kemarFile, LATERAL_MM, mean, strictWidthCm } from '#test/lateral'
import { type Benchmark, inScratchFolder, medianMs, printTable, readPaths } from './support/benchmark'

const HINFSYN = `
  pkg load control; load problem.mat
  G = ss(a, [b1, b2], [c1; zeros(2, rows(a)); c2], [d11, d12; zeros(2), effort * eye(2); -eye(2), d22], 1);
  tic; [~, ~, gamma] = hinfsyn(G, 2, 2); disp(jsonencode([gamma, toc]))`

function timed<T>(work: () => T): [T, number] {
  const start = performance.now()
  return [work(), (performance.now() - start) / 1000]
}

function hinfsyn({ effort, ...matrices }: GeneralisedPlant, cwd: string): [gamma: number, seconds: number] {
  const variables = Object.fromEntries(
    Object.entries(matrices).map(([name, matrix]) => [name, toRows(matrix)]),
  )
  writeFileSync(join(cwd, 'problem.mat'), writeMat({ ...variables, effort }))
  return JSON.parse(
    execFileSync('octave', ['--no-gui', '--eval', HINFSYN], { cwd, encoding: 'utf8', stdio: 'pipe' }),
  )
}

async function kernels(): Promise<void> {
  const matrix = matrixOf(330, 330, (i, j) => Math.sin(i * j))
  const theirs = new LibraryMatrix(toRows(matrix))
  const [ownMs, libraryMs] = [
    await medianMs(() => product(matrix, matrix)),
    await medianMs(() => theirs.mmul(theirs)),
  ]
  printTable('A product of two 330 × 330 matrices', [
    ['ours (ms)', 'ml-matrix (ms)', 'ratio'],
    [ownMs.toFixed(0), libraryMs.toFixed(0), (ownMs / libraryMs).toFixed(2)],
  ])
}

export const benchmark: Benchmark = async ({ dataFolder }) => {
  await kernels()
  if (!dataFolder) return console.log('\nThe KEMAR design needs --data.')
  const fileAt = (mm: number): string => kemarFile(dataFolder, mm)
  const plants = LATERAL_MM.map((mm) => readPaths(fileAt(mm)))
  const nominal = plants[LATERAL_MM.indexOf(0)]

  await inScratchFolder((cwd) => {
    const command = [
      join(PACKAGE_ROOT, 'bin', 'transaural.js'),
      'feedback',
      ...DESIGN_MM.map(fileAt),
      '--set',
      'prefilter=true',
      '--out',
      'controller.json',
      '--json',
    ]
    const [output, designS] = timed(() =>
      execFileSync(process.execPath, command, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 28 }),
    )
    const { band, model, checks, states, weights, leastSquares, positions } = JSON.parse(
      output,
    ) as FeedbackReport
    const controller = controllerSchema.parse(JSON.parse(readFileSync(join(cwd, 'controller.json'), 'utf8')))
    printTable('transaural feedback on KEMAR at 0, ±30 and ±60 mm', [
      ['figure', 'ours', 'paper, or condition'],
      ['time (s)', designS.toFixed(0), ''],
      ['model states', model.states, 256],
      ['model error (dB)', model.errorDb.toFixed(1), -35],
      ['controller states', states, 272],
      ['delay of the closed loop (samples)', leastSquares.delaySamples, 38],
      ['absolute gain at the centre (dB)', positions[0].loop?.gainDb.toFixed(1) ?? 'unstable', 'not stated'],
      ['norm on the model', checks.norm.toFixed(4), `under γ = ${controller.gamma.toFixed(4)}`],
      ['‖ΔT‖ over the five positions', checks.smallGain.toFixed(2), 'under 1'],
      ['simulation against frequency response (dB)', checks.simulationErrorDb.toFixed(0), ''],
    ])

    const row = (name: string, design: LoadedDesign): (string | number)[] => {
      const scores = plants.map((plant) => scorer(design, band)(observationOf('Plant', plant)))
      const stable = scores.filter((score) => score !== null)
      const centre = scores[LATERAL_MM.indexOf(0)]
      const { widthM } = sweetSpotWidth(
        scores.map((score, index) => ({
          yM: LATERAL_MM[index] / 1000,
          figures: score,
        })),
        BETA_WIDTH,
      )
      const meanColourationDb = mean(stable.map((score) => score.colourationDb))
      return [
        name,
        ...[
          centre?.separationDb,
          100 * widthM,
          strictWidthCm(scores.map((score) => score ?? { separationDb: 0 })),
          meanColourationDb,
          centre?.boostDb,
        ].map((value) => value?.toFixed(1) ?? ''),
        stable.length,
      ]
    }
    const printed = (
      name: string,
      {
        separationDb,
        widthM,
        colourationDb,
      }: { separationDb: number; widthM: number; colourationDb: number },
    ): (string | number)[] => [name, separationDb, 100 * widthM, '', colourationDb, '', '']
    printTable(
      `Scored from ${band.lowHz} to ${band.highHz} Hz on 61 positions, 56 of them left out of the design`,
      [
        [
          'design',
          'β at the centre (dB)',
          'width (cm)',
          'between passing positions (cm)',
          'mean σ (dB)',
          'boost (dB)',
          'stable positions',
        ],
        row('feedback', { controller: { ...controller, prefilter: undefined } }),
        row('feedback with pre-filter', { controller }),
        printed("paper's feedback", PAPER_FIGURES.loop),
        row(`least squares, ${leastSquares.taps} taps, delay ${leastSquares.delaySamples}`, {
          kind: 'filters',
          filters: equalLeastSquares({ plant: nominal, band, ...leastSquares }).filters,
        }),
        printed("paper's least squares", PAPER_FIGURES.leastSquares),
      ],
    )

    const plantModel = modelPlant(nominal, feedbackSettings.parse({}))
    const problem = problemFor(plantModel, weights)
    const [{ gamma }, ownS] = timed(() => synthesise(problem))
    // Our iteration starts at 1, close to the answer. The same problem at ten times the scale takes that help away.
    const tenfold = (['robustness', 'performance', 'effort'] as const).reduce(
      (each, demand) => lowered(each, demand, -20),
      weights,
    )
    const [, coldS] = timed(() => synthesise(problemFor(plantModel, tenfold)))
    const [octaveGamma, octaveS] = hinfsyn(problem, cwd)
    printTable(`γ iteration on that problem, ${states} states`, [
      ['figure', 'ours', "Octave's hinfsyn", 'ratio'],
      ['γ', gamma.toFixed(4), octaveGamma.toFixed(4), (gamma / octaveGamma).toFixed(3)],
      ['time (s)', ownS.toFixed(1), octaveS.toFixed(1), (ownS / octaveS).toFixed(2)],
      [
        'time from a first guess ten times off (s)',
        coldS.toFixed(1),
        octaveS.toFixed(1),
        (coldS / octaveS).toFixed(2),
      ],
    ])
  })
}
