// A person's own bank, from takes whose poses are wrong, in the room of the scorer that comes with the public data.
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { filtersAtPose } from '#shared/bank/mixer'
import { TRACKED_STOPS } from '#shared/ears/stops'
import { defaultBand } from '#shared/evaluation/indices'
import { NOMINAL_POSE, pointAt, type Pose } from '#shared/geometry'
import type { Plant } from '#shared/signal/paths'
import { seededRandom, whiteNoise } from '#shared/signal/random'
import { resamplePaths } from '#shared/signal/resample'
import { mean } from '#test/lateral'
import { seatPoses, trueSeatedDb } from '#test/seat'
import { runBank } from './support/bank-command'
import { type Benchmark, inScratchFolder, printTable, readPaths } from './support/benchmark'

const AZIMUTHS_DEG = [30, -30, 110, -110]
const RATE_HZ = 48000
const SEAT_POSES = 32
/** Each has a seed of its own. The first takes the guided flow's marks, and the next random ones, in turn. */
const PEOPLE = ['pp04', 'pp15', 'pp26', 'pp42']

const RENDER = `
import importlib.machinery, json, sys
from scipy.io import wavfile
tool, person, folder, azimuths, poses = json.load(sys.stdin)
seat = importlib.machinery.SourceFileLoader("seat", tool).load_module()
head = seat.read_head(person)
for n, pose in enumerate(poses):
    plant = head.plant(azimuths, pose, True)
    wavfile.write(f"{folder}/{n}.wav", seat.RATE, plant.transpose(0, 2, 1).reshape(len(plant), -1).astype("f4"))
`

function plantsOf(dataFolder: string, person: string, poses: readonly Pose[]): Promise<Plant[]> {
  return inScratchFolder((folder) => {
    const rows = poses.map(({ xM, yM, zM, yawDeg }) => [xM, yM, zM, yawDeg])
    const input = JSON.stringify([
      join(dataFolder, '..', 'tools', 'seat'),
      person,
      folder,
      AZIMUTHS_DEG,
      rows,
    ])
    execFileSync('/usr/bin/python3', ['-B', '-c', RENDER], { input })
    return poses.map((_, n) => resamplePaths(readPaths(folder, `${n}.wav`) as Plant, RATE_HZ))
  })
}

async function row(dataFolder: string, person: string, seed: number): Promise<(string | number)[]> {
  const random = seededRandom(seed)
  const wrong = ({ xM, yM, yawDeg }: Pose, errorM: number, errorDeg: number): Pose => {
    const [x, y, yaw] = whiteNoise(3, 1, random)
    return { xM: xM + errorM * x, yM: yM + errorM * y, zM: 0, yawDeg: yawDeg + errorDeg * yaw }
  }
  const within = (reach: number): number => reach * (2 * random() - 1)
  const isGuided = seed % 2 === 1
  const marks = TRACKED_STOPS.slice(1).map(({ mark }) =>
    isGuided ? mark : { xM: within(0.035), yM: within(0.07), zM: 0, yawDeg: within(12) },
  )
  const truly = [NOMINAL_POSE, ...marks.map((mark) => wrong(mark, 0.008, 3))]
  const still = seatPoses(SEAT_POSES, { seed })
  const leaning = still.map((pose) => ({ ...pose, yM: 2 * pose.yM }))
  const plants = await plantsOf(dataFolder, person, [...truly, ...still, ...leaning])
  const { bank, statedDb, costs } = await inScratchFolder((folder) => {
    const places = join(folder, 'places.csv')
    writeFileSync(
      places,
      AZIMUTHS_DEG.map((azimuthDeg) => Object.values(pointAt(azimuthDeg, 0, 1.4)).join()).join('\n'),
    )
    return runBank(
      plants.splice(0, truly.length),
      [NOMINAL_POSE, ...marks],
      ['--places', places, '--set', 'listener=measured'],
    )
  })
  const [stillDb, leaningDb] = [still, leaning].map((poses, seat) => {
    const leakage = poses.map((pose, n) => {
      const filters = filtersAtPose(bank, wrong(pose, 0.003, 2))
      return 10 ** (-trueSeatedDb(filters, [plants[seat * SEAT_POSES + n]], defaultBand(RATE_HZ)) / 10)
    })
    return -10 * Math.log10(mean(leakage))
  })
  const figures = [leaningDb, stillDb, statedDb ?? NaN].map((db) => db.toFixed(1))
  return [person, isGuided ? 'guided' : 'random', ...figures, bank.grid.poses.length, ...costs]
}

export const benchmark: Benchmark = async ({ dataFolder }) => {
  if (!dataFolder) return
  const rows = []
  for (const [index, person] of PEOPLE.entries()) rows.push(await row(dataFolder, person, index + 1))
  printTable(
    'Eleven takes that miss their poses by 8 mm and 3°, four loudspeakers, tracked 3 mm and 2° off',
    [
      [
        'person',
        'marks',
        'true, 30 mm sideways, dB',
        'true, 15 mm, dB',
        'stated, 15 mm, dB',
        'filter sets',
        'time, s',
        'processor, s',
        'memory, MB',
      ],
      ...rows,
    ],
  )
}
