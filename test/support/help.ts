export interface Offer {
  /** Whether a flag is followed by a value. */
  readonly takesValue?: boolean
  readonly choices?: string[]
  readonly range?: number[]
  /** Only a number or a word. A default that is described in a sentence may be reworded. */
  readonly default?: string
}

const NUMBER = '-?[\\d.]+'

function flagsOf(help: string): [string, Offer][] {
  const unwrapped = help.replace(/\n {6,}/g, ' ')
  return [...unwrapped.matchAll(/^ {2}(--[\w-]+)( [<[])?(.*)/gm)].map(([, flag, value, text]) => {
    const choices = /choices: ((?:"[^"]+"(?:, )?)+)/.exec(text)?.[1].match(/(?<=")[\w-]+(?=")/g)
    const fallback = /default: ["[]?([\w.,-]+|\d+ \d+(?=,))["\]]?[);,]/.exec(text)?.[1]
    return [flag, { takesValue: value !== undefined, choices, default: fallback }]
  })
}

/** A setting that is listed under a method or a format is named with it, as in `robust width`. */
function settingsOf(help: string): [string, Offer][] {
  const settings = new Map<string, Offer>()
  let owner = ''
  for (const line of help.split('\n')) {
    const [, indent, key, text] = /^( {2}| {4})([\w-]+(?: [\w -]+)?)(?:: (.*))?$/.exec(line) ?? []
    if (key === undefined || key.startsWith('-')) continue
    const kind = new RegExp(`(?:number from (${NUMBER}) to (${NUMBER})|one of ([^;]+)|true or false)[^(]*$`)
    const [isSetting, least, most, choices] = kind.exec(text?.replace(/.*\((?=a |one of|true)/, '')) ?? []
    if (key.startsWith('as for ')) {
      const source = key.replace('as for ', '')
      for (const name of text.split(', ')) settings.set(`${owner}${name}`, settings.get(`${source} ${name}`))
    } else if (isSetting) {
      settings.set(`${owner}${key}`, {
        choices: choices?.split(', '),
        range: least && [Number(least), Number(most)],
        default: /; default ([\w.-]+)/.exec(text)?.[1],
      })
    } else if (indent.length === 2 && (text !== undefined || !key.includes('  '))) owner = `${key} `
  }
  return [...settings]
}

/** What a command's help page offers: each flag, and each key of --set. */
export function offersIn(help: string): Record<string, Offer> {
  return Object.fromEntries([...flagsOf(help), ...settingsOf(help.slice(help.indexOf('-h, --help')))])
}
