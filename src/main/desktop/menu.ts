import { type BrowserWindow, dialog, Menu, type MenuItemConstructorOptions, shell } from 'electron'
import type { LabState } from '#shared/api'
import { messageOf } from '#shared/refusal'
import type { Lab } from '../lab/lab'

const MAX_RECENT = 10
const VIEW_ROLES = ['resetZoom', 'zoomIn', 'zoomOut', 'togglefullscreen'] as const

/** The native menu, kept in step with the lab's list of rigs. */
export function installMenu(lab: Lab, window: BrowserWindow): void {
  const attempt = (action: () => Promise<unknown>) => (): void =>
    void action().catch((error: unknown) => dialog.showErrorBox('Transaural Lab', messageOf(error)))

  async function chooseRig(): Promise<void> {
    const { filePaths } = await dialog.showOpenDialog(window, {
      title: 'Open a rig',
      defaultPath: lab.libraryFolder,
      properties: ['openDirectory'],
    })
    if (filePaths[0]) await lab.open(filePaths[0])
  }

  function fileMenu({ rigs, rig }: LabState): MenuItemConstructorOptions[] {
    // A single ampersand would mark a shortcut key.
    const recent = rigs.slice(0, MAX_RECENT).map(({ name, folder }) => ({
      label: name.replaceAll('&', '&&'),
      click: attempt(() => lab.open(folder)),
    }))
    return [
      { label: 'New Rig…', accelerator: 'CmdOrCtrl+N', click: attempt(() => lab.close()) },
      { label: 'Open Rig…', accelerator: 'CmdOrCtrl+O', click: attempt(chooseRig) },
      { label: 'Open Recent', enabled: recent.length > 0, submenu: recent },
      {
        label: 'Show Rig Folder',
        enabled: rig !== null,
        click: () => rig && shell.showItemInFolder(rig.folder),
      },
      { type: 'separator' },
      { role: process.platform === 'darwin' ? 'close' : 'quit' },
    ]
  }

  let shownRigs: LabState['rigs'] | undefined
  function update(state: LabState): void {
    if (state.rigs === shownRigs) return
    shownRigs = state.rigs
    Menu.setApplicationMenu(
      Menu.buildFromTemplate([
        ...(process.platform === 'darwin' ? [{ role: 'appMenu' } as const] : []),
        { label: 'File', submenu: fileMenu(state) },
        { role: 'editMenu' },
        { label: 'View', submenu: VIEW_ROLES.map((role) => ({ role })) },
        { role: 'windowMenu' },
      ]),
    )
  }
  update(lab.state)
  lab.subscribe(update)
}
