import { expect, test } from 'vitest'
import { cropPaths } from '#shared/signal/paths'
import { lacks } from '#test/cli'
import { exportAndMove, FILTERS } from '#test/export-folder'
import { playedErrorDb, type PLAYERS } from '#test/players'
import { asFilters, asymmetricPaths, differentPaths } from '#test/signals'

const CASES = [
  { length: '2777 taps', filters: FILTERS },
  {
    length: 'six filters to three loudspeakers on outputs 4, 1 and 3',
    filters: differentPaths('filters', 3, 1500),
    outputs: [4, 1, 3],
  },
  {
    length: 'sixteen loudspeakers',
    filters: differentPaths('filters', 16, 200),
    outputs: Array.from({ length: 16 }, (_, n) => 17 - n),
  },
  { length: '21 taps', filters: cropPaths(FILTERS, 20, 21) },
  { length: 'one tap over a partition', filters: asFilters(asymmetricPaths({ length: 1025, tail: 1 })) },
]

/** Tests that `player` plays an export as the convolution sum does. One that plays in real time gets two cases. */
export function testPlayer(player: (typeof PLAYERS)[number]) {
  test.skipIf(player.needs.some(lacks)).each(player.live ? CASES.slice(0, 2) : CASES)(
    `${player.label} matches direct convolution with $length`,
    async ({ filters, outputs }) => {
      const { folder, commands, routing } = await exportAndMove(player.format, {}, filters, outputs)
      expect(await playedErrorDb(player, commands[player.step], folder, filters, routing)).toBeLessThan(-100)
    },
  )
}
