import { mkdtempSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { _electron, expect, test } from '@playwright/test'
import { hasDisplay, installedElectron } from '#main/desktop/launch'
import { PACKAGE_ROOT } from '#main/locations'

const executablePath = installedElectron()
test.skip(
  !process.env.TRANSAURAL_REQUIRE_ELECTRON && !(executablePath && hasDisplay()),
  'Needs Electron’s binary (npx install-electron) and a display',
)

test('the desktop window measures and designs', async () => {
  const env = {
    ...process.env,
    TRANSAURAL_HOME: mkdtempSync(join(tmpdir(), 'transaural-e2e-')),
    TRANSAURAL_SIMULATION_SPEED: '100',
  }
  const application = await _electron.launch({ executablePath, args: [PACKAGE_ROOT], env })
  const page = await application.firstWindow()
  await page.getByRole('button', { name: 'Simulated room' }).click()
  await page.getByRole('button', { name: 'Go on to the sweeps' }).click()
  await page.getByRole('button', { name: 'Start the sweeps' }).click()
  await page.getByRole('button', { name: 'Accept and design' }).click()
  await expect(page.getByRole('figure', { name: /Channel separation/ })).toBeVisible()
  expect(await page.evaluate('typeof require')).toBe('undefined')
  await application.close()
})
