import { execFile } from 'node:child_process'
import { constants, setPriority } from 'node:os'
import { setFlagsFromString } from 'node:v8'
import { keepHeapSmall } from '../small-heap'

/** The lowest real-time priority is ahead of every ordinary program, and behind a sound server's threads. */
const REAL_TIME_PRIORITY = '1'

/**
 * Puts this thread ahead of other programs, as far as the user is allowed to. Most are not, and then have only the
 * buffer against a busy computer.
 */
export function raisePriority(): void {
  try {
    setPriority(constants.priority.PRIORITY_HIGH)
  } catch {
    // The real-time class below is granted apart from this one.
  }
  // Linux weighs that priority only among the programs of one login session. Node cannot ask for more by itself.
  if (process.platform === 'linux')
    execFile('chrt', ['--fifo', '--reset-on-fork', '--pid', REAL_TIME_PRIORITY, `${process.pid}`], () => {})
  // The garbage collector would otherwise wait for helper threads, which have no priority.
  setFlagsFromString('--no-parallel-scavenge')
  keepHeapSmall()
}
