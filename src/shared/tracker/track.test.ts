import { expect, test } from 'vitest'
import { trackWarnings } from './track'
import { readTrack } from './track-csv'

const SECONDS = Array.from({ length: 160 }, (_, row) => row / 50)
const trackOf = (heading: string, clock: (seconds: number) => number) =>
  readTrack(
    new TextEncoder().encode(
      [`${heading},x,y,z,yaw`, ...SECONDS.map((time) => `${clock(time)},0,${time / 100},0,0`)].join('\n'),
    ),
  )

test.each<[string, string, (seconds: number) => number]>([
  ['seconds', 'time', (time) => time],
  ['named milliseconds', '# t [ms]', (time) => 1000 * time],
  ['seconds since 1970', 'timestamp', (time) => 1.7e9 + time],
  ['milliseconds since 1970', 'time', (time) => 1.7e12 + 1000 * time],
  ['nanoseconds since 1970', 'time', (time) => 1.7e18 + 1e9 * time],
  ['microseconds since the computer started', 'time_us', (time) => 4e11 + 1e6 * time],
])('a track in %s is followed, with no warning', (_, heading, clock) => {
  const track = trackOf(heading, clock)
  expect(track.map(({ timeSeconds }) => timeSeconds)).toEqual(SECONDS.map((time) => expect.closeTo(time, 5)))
  expect([trackWarnings(track, 3), trackWarnings(track, 0.1), trackWarnings(track)].flat()).toEqual([])
})

test.each<[string, (seconds: number) => number, string]>([
  ['unnamed milliseconds', (time) => 1000 * time, 'If they are milliseconds'],
  ['seconds since midnight', (time) => 50_000 + time, 'run from 50000 to 50003.18 s'],
  ['a clock printed with too few digits', () => 1.7e9, 'run from 0 to 0 s'],
])('a track in %s is doubted, for a file and for live sound', (_, clock, message) => {
  const track = trackOf('time', clock)
  for (const seconds of [3, undefined])
    expect(trackWarnings(track, seconds)).toEqual([expect.stringContaining(message)])
})
