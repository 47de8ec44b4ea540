import { Command, Option } from 'commander'
import { decodeText } from '#shared/formats/text'
import { readAnswersCsv } from '#shared/study/answers-csv'
import { type Factor, FACTORS, formatShare, lookAlikes, scoresBy, type Tally } from '#shared/study/scores'
import type { OptionsOf } from '../options'
import { print, printWarnings, table } from '../terminal'
import { readFileAs } from '../user-files'

const command = new Command('score')
  .description('score answers: the share correct, with and without front/back confusions')
  .argument('<answers>', 'a CSV file with the columns participant, system, stimulus, played and answered')
  .addOption(new Option('--by <column>', 'what to score').choices(FACTORS).default('system'))
  .option('--intervals', 'add the confusion rate and the 95 % intervals to the JSON')

type Options = OptionsOf<typeof command>

const PLURALS: Readonly<Record<Factor, string>> = {
  system: 'systems',
  stimulus: 'stimuli',
  participant: 'participants',
}

function figuresOf({ trials, correct, correctedForFrontBack, confused }: Tally, intervals = false): object {
  const shares = { correct, correctedForFrontBack, confused }
  return {
    trials,
    correct: correct.value,
    correctedForFrontBack: correctedForFrontBack.value,
    ...(intervals && {
      confused: confused.value,
      intervals: Object.fromEntries(Object.entries(shares).map(([key, { low, high }]) => [key, [low, high]])),
    }),
  }
}

async function run(path: string, options: Options): Promise<void> {
  const answers = await readFileAs(path, (bytes) => readAnswersCsv(decodeText(bytes)))
  const scores = scoresBy(answers, options.by)
  for (const names of lookAlikes(scores.map(([name]) => name))) {
    const quoted = names.map((name) => JSON.stringify(name)).join(' and ')
    printWarnings([`${quoted} look alike, but are scored apart.`])
  }
  const figures = scores.map(([name, score]) => [name, figuresOf(score, options.intervals)])
  print({ [PLURALS[options.by]]: Object.fromEntries(figures) }, [
    ...table([
      [options.by, 'trials', 'correct (q)', 'front/back mirrored', 'confused'],
      ...scores.map(([name, score]) => [
        name.replace(/\s/g, ' '),
        String(score.trials),
        ...[score.correct, score.correctedForFrontBack, score.confused].map(formatShare),
      ]),
    ]),
    'In brackets: 95 % Wilson intervals, which take the trials as independent.',
  ])
}

export default new Command('study')
  .description('work with the answers of a localisation study')
  .addCommand(command.action(run))
