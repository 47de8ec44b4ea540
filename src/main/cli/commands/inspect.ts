import { Command } from 'commander'
import { type CurveFacts, inspectSource, type ResponseFacts, summaryOf } from '#shared/import/inspect'
import { gainToDb } from '#shared/signal/decibels'
import { inspectJob } from '../../lab/import/import.job'
import { openSource } from '../../lab/import/imports'
import { runOnFiles } from '../../lab/import/time-limit'
import { type Line, print, printWarnings } from '../terminal'
import { readInput } from '../user-files'

const command = new Command('inspect')
  .description('say what a sound, REW, text, SOFA, MAT or curve file holds')
  .argument('<file>')

function curveLines({ points, columns = [] }: CurveFacts): string[] {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    points.reduce((db, point) => pick(db, point[1]), points[0][1]),
  )
  return [
    `Curve, ${points.length} points from ${points[0][0]} to ${points[points.length - 1][0]} Hz, ${low} to ${high} dB`,
    ...columns.map(({ name }, index) => `  Column ${name}${index === 0 ? ', described above' : ''}`),
  ]
}

function responseLines(facts: ResponseFacts): Line[] {
  const details = {
    Peak: facts.peak > 0 ? `${gainToDb(facts.peak).toFixed(1)} dBFS` : undefined,
    Encoding: facts.encoding,
    'Start time': facts.startSeconds === undefined ? undefined : `${facts.startSeconds} s`,
    'Timing reference': facts.timingReference,
    'Minimum phase': facts.minimumPhase ? 'yes, so it cannot be a plant' : undefined,
    Version: facts.version,
    Convention: facts.convention,
    Measurements: facts.measurements,
    Loudspeakers: facts.loudspeakers,
    'Head positions': facts.headPositions,
  }
  return [
    summaryOf(facts),
    ...Object.entries(details).map(([label, value]) => value !== undefined && `${label}: ${value}`),
    ...(facts.variables ?? []).map(
      ({ name, shape, className }) => `  ${name}: ${shape.join(' × ')} ${className}`,
    ),
  ]
}

async function run(path: string): Promise<void> {
  const source = await openSource(await readInput(path))
  const facts = await (source.kind === 'sofa'
    ? runOnFiles([source], inspectJob, source)
    : inspectSource(source))
  printWarnings(facts.warnings)
  print(facts, facts.kind === 'curve' ? curveLines(facts) : responseLines(facts))
}

export default command.action(run)
