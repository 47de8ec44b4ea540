import { defineConfig } from 'vitest/config'

/** Node would read these certificates at each of many hundred starts, and only the installation uses the network. */
const env = { NODE_EXTRA_CA_CERTS: '' }

const project = (name: string, include: string[], options = {}) => ({
  test: { name, include, env, testTimeout: 120_000, hookTimeout: 120_000, ...options },
})

/** Files that share a process share its modules, its warm workers and the compiler's work. They must mock no module. */
const SHARED = { isolate: false, setupFiles: 'test/support/tidy.ts' }

const SLOW = 'src/**/*.slow.test.ts'
const ISOLATED = [
  // These mock modules.
  'test/{desktop,files,rig-upgrade,store,study}.test.ts',
  // These load audio drivers. They lose no sample by being late: JACK runs in its synchronous mode, and PulseAudio
  // holds a whole take.
  'test/sound-servers/*.test.ts',
  'test/field/measure.test.ts',
]
/** These make sound as it plays, or count dropouts. */
const REAL_TIME = 'test/real-time/*.test.ts'

export default defineConfig({
  test: {
    // Many tests wait for other processes, so three keep two cores busy.
    maxWorkers: 3,
    projects: [
      project('unit', ['src/**/*.test.ts'], { ...SHARED, exclude: [SLOW] }),
      project('slow', [SLOW], SHARED),
      project('integration', ['test/**/*.test.ts'], { ...SHARED, exclude: [...ISOLATED, REAL_TIME] }),
      project('isolated', ISOLATED),
      // Each of these keeps less than a core busy.
      project('real-time', [REAL_TIME], { maxWorkers: 2, sequence: { groupOrder: 1 } }),
      project('install', ['test/*.install.ts'], { env: {} }),
    ],
  },
})
