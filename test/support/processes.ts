import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'

/** For `it.skipIf`. Windows cannot list or suspend processes in this way, and there the lists below are empty. */
export const lacksProcessControl = !existsSync('/dev/fd') || spawnSync('ps', ['-A']).status !== 0

function processes() {
  if (lacksProcessControl) return []
  return execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => state && !state.startsWith('Z'))
    .map(([pid, parent, , ...args]) => ({
      pid: Number(pid),
      parent: Number(parent),
      command: args.join(' '),
    }))
}

/** The ids of the audio processes that `parent` has started. */
export const audioProcesses = (parent = process.pid) =>
  processes()
    .filter((each) => each.parent === parent && each.command.includes('audio-child'))
    .map(({ pid }) => pid)

export const isRunning = (pid: number) => processes().some((each) => each.pid === pid)
