import { defineConfig } from '@playwright/test'
import { chromiumOptions } from './e2e/support/chromium'

// Node would read these certificates at each start of the lab and of its audio processes, and none uses the network.
delete process.env.NODE_EXTRA_CA_CERTS

const inChromium = { testIgnore: 'electron.spec.ts', use: { launchOptions: chromiumOptions() } }

export default defineConfig({
  testDir: 'e2e',
  timeout: 180_000,
  expect: { timeout: 40_000 },
  workers: 2,
  fullyParallel: true,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { viewport: { width: 1280, height: 720 }, actionTimeout: 30_000, screenshot: 'only-on-failure' },
  projects: [
    { name: 'browser', ...inChromium, grepInvert: /@real-time/ },
    { name: 'real-time', ...inChromium, grep: /@real-time/, workers: 1 },
    { name: 'electron', testMatch: 'electron.spec.ts' },
  ],
})
