import { defineConfig } from 'vitest/config'

const project = (name: string, include: string, options = {}) => ({
  test: { name, include: [include], testTimeout: 120_000, hookTimeout: 120_000, ...options },
})

const SLOW = 'src/**/*.slow.test.ts'
const REAL_TIME = 'test/real-time/*.test.ts'

export default defineConfig({
  test: {
    // Many tests wait for other processes, so three keep two cores busy.
    maxWorkers: 3,
    projects: [
      // Unit tests mock nothing, so they can share their modules, and with them the compiler's work.
      project('unit', 'src/**/*.test.ts', { exclude: [SLOW], isolate: false }),
      project('slow', SLOW, { isolate: false }),
      project('integration', 'test/**/*.test.ts', { exclude: [REAL_TIME] }),
      project('real-time', REAL_TIME, { fileParallelism: false, sequence: { groupOrder: 1 } }),
      project('install', 'test/*.install.ts'),
    ],
  },
})
