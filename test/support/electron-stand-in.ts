// As much of Electron's API as the shell uses. Messages are cloned on their way, as they are over real IPC.
import { EventEmitter } from 'node:events'

export const seen = {
  window: null,
  menu: null,
  world: {},
  blockers: new Set(),
  onWindowOpen: null,
  onPermissionRequest: null,
}

const renderer = new EventEmitter()
export const ipcMain = new EventEmitter()

export const app = Object.assign(new EventEmitter(), {
  whenReady: async () => undefined,
  quit() {},
  exit() {},
})

export class BrowserWindow extends EventEmitter {
  webContents = Object.assign(new EventEmitter(), {
    mainFrame: {},
    isDestroyed: () => false,
    send: (channel, message) => renderer.emit(channel, {}, structuredClone(message)),
    setWindowOpenHandler: (handler) => (seen.onWindowOpen = handler),
    session: {
      setPermissionRequestHandler: (handler) => (seen.onPermissionRequest = handler),
      setPermissionCheckHandler() {},
    },
  })

  constructor(options) {
    super()
    seen.window = Object.assign(this, { options })
  }

  loadFile = async (page) => Object.assign(this, { page })
  getNormalBounds = () => this.bounds
  isMaximized = () => false
}

export const Menu = {
  buildFromTemplate: (template) => template,
  setApplicationMenu: (menu) => (seen.menu = menu),
}
export const screen = { getDisplayMatching: () => ({ workArea: { x: 0, y: 0, width: 1920, height: 1080 } }) }
export const shell = {}
export const systemPreferences = {
  getMediaAccessStatus: () => 'granted',
  askForMediaAccess: async () => true,
}

export const dialog = {
  showErrorBox(title, message) {
    throw new Error(`${title}: ${message}`)
  },
}

let lastBlocker = 0
export const powerSaveBlocker = {
  start: () => (seen.blockers.add(++lastBlocker), lastBlocker),
  stop: (id) => seen.blockers.delete(id),
}

/** What `require('electron')` gives a preload script. */
export const rendererSide = {
  contextBridge: { exposeInMainWorld: (name, api) => (seen.world[name] = api) },
  ipcRenderer: {
    on: (channel, listener) => renderer.on(channel, listener),
    send(channel, message) {
      const sender = seen.window.webContents
      ipcMain.emit(channel, { sender, senderFrame: sender.mainFrame }, structuredClone(message))
    },
  },
}
