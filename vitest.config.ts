import { defineConfig } from 'vitest/config'

const project = (name: string, include: string, options = {}) => ({
  test: { name, include: [include], testTimeout: 120_000, hookTimeout: 120_000, ...options },
})

const SLOW = 'src/**/*.slow.test.ts'
/** These lose no sample by being late: JACK runs in its synchronous mode, and PulseAudio holds a whole take. */
const SOUND_SERVERS = 'test/sound-servers/*.test.ts'
/** These make sound as it plays, or count dropouts. */
const REAL_TIME = 'test/real-time/*.test.ts'

export default defineConfig({
  test: {
    // Many tests wait for other processes, so three keep two cores busy.
    maxWorkers: 3,
    projects: [
      // Unit tests mock nothing, so they can share their modules, and with them the compiler's work.
      project('unit', 'src/**/*.test.ts', { exclude: [SLOW], isolate: false }),
      project('slow', SLOW, { isolate: false }),
      project('integration', 'test/**/*.test.ts', { exclude: [SOUND_SERVERS, REAL_TIME] }),
      project('sound-servers', SOUND_SERVERS),
      project('real-time', REAL_TIME, { fileParallelism: false, sequence: { groupOrder: 1 } }),
      project('install', 'test/*.install.ts'),
    ],
  },
})
