import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

/** The headless shell comes first, because the whole browser builds an unseen window for each test. */
const NAMES = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome']

/** The system's Chromium, from TRANSAURAL_CHROMIUM or the PATH. With none, Playwright looks for its own. */
export function chromiumOptions() {
  const candidates = NAMES.flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  )
  return {
    executablePath: process.env.TRANSAURAL_CHROMIUM ?? candidates.find(existsSync),
    args: ['--disable-gpu', '--disable-quic'],
  }
}
