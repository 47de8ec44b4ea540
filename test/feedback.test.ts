import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { lacks, readPaths, run, scratchFolder, transaural, transauralJson, writePaths } from '#test/cli'
import { evaluate } from '#test/evaluate'
import { loopRadius, smallHead } from '#test/loops'

const plants = [0, 1].map((shift) => smallHead(shift, { gain: 0.25 }))

function prepare() {
  const cwd = scratchFolder()
  const files = plants.map((plant, index) => writePaths(join(cwd, `plant-${index}.wav`), plant))
  return { cwd, command: ['feedback', ...files, '--set', 'trials=30', '--out', 'controller.json'] }
}

test('the controller file closes a stable loop, and its weights give it again', async () => {
  const { cwd, command } = prepare()
  const result = await transauralJson([...command, '--filters', 'filters.wav'], { cwd })
  const controller = JSON.parse(readFileSync(join(cwd, 'controller.json'), 'utf8'))
  const { sampleRateHz, gamma, a, b, c, d } = controller
  expect(result).toMatchObject({ sampleRateHz, gamma, a, b, c, d })
  for (const plant of plants) expect(loopRadius(controller, plant)).toBeLessThan(1)
  expect(evaluate(readPaths(join(cwd, 'filters.wav')), plants[0], result.band).colourationDb).toBeCloseTo(
    result.positions[0].loop.colourationDb,
    2,
  )

  const { stdout } = await transaural([...command, '--weights', 'controller.json'], { cwd })
  expect(stdout).toContain(`γ = ${gamma.toFixed(4)}`)
  expect(stdout).toContain('cannot be closed through a PC sound card')
})

test.skipIf(lacks('octave'))('Octave loads the MAT file and finds the same loop', async () => {
  const { cwd, command } = prepare()
  const { band, positions } = await transauralJson([...command, '--mat', 'controller.mat'], { cwd })
  const script = `
    pkg load control; load controller.mat
    h = audioread('plant-1.wav'); path = @(i) tf(h(:, i)', [1, zeros(1, rows(h) - 1)], 1 / sampleRateHz);
    T = feedback(ss([path(1), path(3); path(2), path(4)]) * ss(a, b, c, d, 1 / sampleRateHz), eye(2));
    hz = ${band.lowHz}:2:${band.highHz}; db = reshape(20 * log10(abs(freqresp(T, 2 * pi * hz))), 4, []);
    disp(jsonencode([isstable(T); [1, -1, -1, 1; 1, 0, 0, 1] * db * (1 ./ hz') / sum(1 ./ hz) / 2](:)'))`
  const { stdout } = await run('octave', ['--no-gui', '--eval', script], { cwd })
  const [stable, separationDb, gainDb] = JSON.parse(stdout)
  expect(stable).toBe(1)
  expect(separationDb).toBeCloseTo(positions[1].loop.separationDb, 0)
  expect(gainDb).toBeCloseTo(positions[1].loop.gainDb, 1)
})

test('bad weights are refused and wrong usage is told apart, with no file written', async () => {
  const { cwd, command } = prepare()
  const flat = (gainDb: number) => ({ gainDb, sections: [] })
  writeFileSync(
    join(cwd, 'greedy.json'),
    JSON.stringify({ weights: { robustness: flat(0), performance: flat(6), effortDb: -40 } }),
  )
  writeFileSync(join(cwd, 'broken.json'), '{"weights":')
  const cases = [
    [[...command, '--weights', 'greedy.json'], 1, /Lower the gain of W_s \(less tracking\) by 6\.\d dB\./],
    [[...command, '--weights', 'broken.json'], 1, /broken\.json: Expected JSON/],
    [[...command, '--set', 'maxStates=3'], 2, /from 20 to 800/],
    [['feedback', '--out', 'controller.json'], 2, /either plant files/],
  ] as const
  for (const [args, code, message] of cases) {
    expect(await transaural([...args], { cwd })).toMatchObject({
      code,
      stdout: '',
      stderr: expect.stringMatching(message),
    })
  }
  expect(existsSync(join(cwd, 'controller.json'))).toBe(false)
})
