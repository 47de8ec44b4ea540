import { defineConfig } from 'vitest/config'

const project = (name: string, include: string, isolate = true) => ({
  test: { name, include: [include], isolate, testTimeout: 120_000, hookTimeout: 120_000 },
})

export default defineConfig({
  test: {
    // Many tests wait for sound in real time, so three keep two cores busy.
    maxWorkers: 3,
    projects: [
      // Unit tests mock nothing, so they can share their modules, and with them the compiler's work.
      project('unit', 'src/**/*.test.ts', false),
      project('integration', 'test/**/*.test.ts'),
      project('install', 'test/*.install.ts'),
    ],
  },
})
