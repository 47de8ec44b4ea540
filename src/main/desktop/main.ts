import { app, dialog } from 'electron'
import { messageOf } from '#shared/refusal'
import { askForMicrophoneWith } from '../audio/microphone-access'
import { Lab } from '../lab/lab'
import { libraryFolder } from '../store/library'
import { serveWindow } from './ipc'
import { installMenu } from './menu'
import { askForMicrophone } from './microphone'
import { openWindow } from './window'

const RIG_FLAG = '--rig='

async function start(): Promise<void> {
  const rigFolder = process.argv.find((argument) => argument.startsWith(RIG_FLAG))?.slice(RIG_FLAG.length)
  askForMicrophoneWith(askForMicrophone)
  const lab = await Lab.start(libraryFolder(), rigFolder)
  const window = await openWindow(lab.libraryFolder, (created) => serveWindow(lab, created.webContents))
  installMenu(lab, window)
}

app.on('window-all-closed', () => app.quit())

// Awaiting this at the top level would hang: Electron is not ready until its main module has finished.
app
  .whenReady()
  .then(start)
  .catch((error: unknown) => {
    dialog.showErrorBox('Transaural Lab cannot start', messageOf(error))
    app.exit(1)
  })
