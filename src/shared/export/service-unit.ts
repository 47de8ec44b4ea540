import type { NamedBytes } from '../formats/named-bytes'
import { OWN_OUTPUT_NAME } from '../playback/own-output'
import { hashComment, textFile } from './text'

export const SERVICE_FILE = `${OWN_OUTPUT_NAME}.service`

/** Run in the folder that the unit was saved to. */
export const SERVICE_COMMAND = `install -D -m 644 -t ~/.config/systemd/user ${SERVICE_FILE} && systemctl --user daemon-reload && systemctl --user enable --now ${SERVICE_FILE}`

/** One word of a command, as systemd.syntax(7) quotes it. A unit would expand `%`, and in an argument `$` too. */
function quoted(word: string, index: number): string {
  const escaped = word
    .replace(/["\\%]/g, (sign) => (sign === '%' ? '%%' : `\\${sign}`))
    .replace(/\$/g, () => (index === 0 ? '$' : '$$'))
    .replace(/\p{Cc}/gu, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`)
  return /^[\w./=-]+$/.test(word) ? word : `"${escaped}"`
}

/** A systemd user unit that runs `command` from login on. The `facts` become its comment. */
export function serviceUnit(command: readonly string[], facts: readonly string[]): NamedBytes {
  return textFile(SERVICE_FILE, [
    // A backslash at the end of a comment would join the next line to it in older versions of systemd.
    ...hashComment(facts).map((line) => line.replace(/\\$/, '\\.')),
    '# To start it now and at each login:',
    `#   ${SERVICE_COMMAND}`,
    '',
    '[Unit]',
    'Description=Crosstalk cancellation by Transaural Lab',
    'After=pipewire-pulse.service wireplumber.service pulseaudio.service',
    '',
    '[Service]',
    // The installed application's own executable then runs the command line.
    'Environment=ELECTRON_RUN_AS_NODE=1',
    `ExecStart=${command.map(quoted).join(' ')}`,
    // The player alone is told to stop, and ends its own processes in order.
    'KillMode=mixed',
    'Restart=on-failure',
    'RestartSec=5',
    '',
    '[Install]',
    'WantedBy=default.target',
  ])
}
