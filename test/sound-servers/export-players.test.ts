import { testPlayer } from '#test/player-cases'
import { PLAYERS } from '#test/players'

PLAYERS.filter(({ live }) => live?.[0] === 'jack').forEach(testPlayer)
