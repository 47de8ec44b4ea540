import { ipcMain, type IpcMainEvent, powerSaveBlocker, type WebContents } from 'electron'
import { type CallName, type Reply, requestSchema } from '#shared/api'
import { IPC_CHANNELS } from '#shared/api/bridge'
import { connect, type Connection } from '../lab/gateway'
import type { Lab } from '../lab/lab'

/** The computer must not fall asleep during these. */
const WAKEFUL_CALLS: ReadonlySet<string> = new Set<CallName>(['takes.measure', 'playback.play', 'live.watch'])

/** Carries the API between the lab and one window's own page. */
export function serveWindow(lab: Lab, contents: WebContents): void {
  let connection: Connection | undefined
  const blockers = new Map<number, number>()

  function release(callId: number): void {
    const blocker = blockers.get(callId)
    if (blocker !== undefined) powerSaveBlocker.stop(blocker)
    blockers.delete(callId)
  }

  function disconnect(): void {
    connection?.close()
    for (const callId of blockers.keys()) release(callId)
  }

  function reply(message: Reply): void {
    if (message.type !== 'state' && message.type !== 'report') release(message.id)
    if (!contents.isDestroyed()) contents.send(IPC_CHANNELS.reply, message)
  }

  const isOwnPage = (event: IpcMainEvent): boolean =>
    event.sender === contents && event.senderFrame === contents.mainFrame

  ipcMain.on(IPC_CHANNELS.connect, (event) => {
    if (!isOwnPage(event)) return
    disconnect()
    connection = connect(lab, reply)
  })

  ipcMain.on(IPC_CHANNELS.request, (event, message: unknown) => {
    const request = requestSchema.safeParse(message).data
    if (!isOwnPage(event) || !request) return
    if (request.type === 'call' && WAKEFUL_CALLS.has(request.name))
      blockers.set(request.id, powerSaveBlocker.start('prevent-display-sleep'))
    connection?.receive(request)
  })

  contents.on('render-process-gone', disconnect)
  contents.on('destroyed', disconnect)
}
