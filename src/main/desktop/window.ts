import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { BrowserWindow, dialog, screen } from 'electron'
import { z } from 'zod'
import { PRELOAD_FILE, RENDERER_FOLDER, resourcePath } from '../locations'
import { readJson, toJson } from '../store/json'
import { limitPermissions } from './permissions'

const placementSchema = z.object({
  bounds: z.object({ x: z.number(), y: z.number(), width: z.number(), height: z.number() }),
  maximised: z.boolean(),
})
type Placement = z.infer<typeof placementSchema>

/** Null if there is none, or if it was on a screen that is no longer there. */
async function lastPlacement(path: string): Promise<Placement | null> {
  const placement = await readJson(path, placementSchema).catch(() => null)
  if (!placement) return null
  const { x, y, width } = placement.bounds
  const area = screen.getDisplayMatching(placement.bounds).workArea
  return x + width > area.x && x < area.x + area.width && y >= area.y - 20 && y < area.y + area.height
    ? placement
    : null
}

/** A sandboxed window that shows our page and nothing else. `prepare` runs before the page loads. */
export async function openWindow(
  library: string,
  prepare: (window: BrowserWindow) => void,
): Promise<BrowserWindow> {
  const placementFile = join(library, 'window.json')
  const placement = await lastPlacement(placementFile)
  const window = new BrowserWindow({
    width: 1360,
    height: 820,
    ...placement?.bounds,
    minWidth: 1000,
    minHeight: 640,
    icon: resourcePath('icon.png'),
    webPreferences: { preload: PRELOAD_FILE, sandbox: true, contextIsolation: true, nodeIntegration: false },
  })
  if (placement?.maximised) window.maximize()
  window.on('close', () => {
    try {
      // The application quits next, so this cannot wait for a promise.
      writeFileSync(
        placementFile,
        toJson({ bounds: window.getNormalBounds(), maximised: window.isMaximized() }),
      )
    } catch {
      // The window then opens at its usual size.
    }
  })

  const { webContents } = window
  webContents.on('will-navigate', (event) => event.preventDefault())
  // The page holds on while a take is not stored. Preventing this event lets it go.
  webContents.on('will-prevent-unload', (event) => {
    const buttons = ['Keep the window open', 'Close and lose the take']
    const question = { type: 'warning', message: 'A take is not stored yet.', buttons, cancelId: 0 } as const
    if (dialog.showMessageBoxSync(window, question) !== question.cancelId) event.preventDefault()
  })
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }))
  limitPermissions(webContents.session)
  prepare(window)
  await window.loadFile(join(RENDERER_FOLDER, 'index.html'))
  return window
}
