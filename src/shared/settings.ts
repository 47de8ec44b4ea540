import { z } from 'zod'
import { Refusal } from './refusal'

// One schema, made of the settings below, gives the form in the app, `--set KEY=VALUE` and the stored values.

interface Described {
  readonly label: string
  /** One sentence on what the setting does. */
  readonly help: string
  /** Folded away in forms. */
  readonly advanced?: boolean
}

interface NumberRange extends Described {
  readonly unit: string
  readonly min: number
  readonly max: number
  readonly integer?: boolean
  /** Shows a slider beside the field. */
  readonly slider?: 'linear' | 'log'
}

export type Setting =
  | (NumberRange & { readonly kind: 'number'; readonly automatic?: string })
  | (Described & { readonly kind: 'choice'; readonly choices: Readonly<Record<string, string>> })
  | (Described & { readonly kind: 'switch' })

export type SettingValue = number | string | boolean | null
export const settingValuesSchema = z.record(
  z.string(),
  z.union([z.number(), z.string(), z.boolean(), z.null()]),
)
export type SettingValues = Readonly<Record<string, SettingValue>>

const descriptions = new WeakMap<z.core.$ZodType, Setting>()

function described<Schema extends z.ZodType>(schema: Schema, setting: Setting): Schema {
  descriptions.set(schema, setting)
  return schema
}

function numberSchema({ min, max, integer }: NumberRange): z.ZodNumber {
  return (integer ? z.number().int() : z.number()).min(min).max(max)
}

export function numberSetting(
  setting: NumberRange & { readonly default: number },
): z.ZodDefault<z.ZodNumber> {
  return described(numberSchema(setting).default(setting.default), { ...setting, kind: 'number' })
}

/** A number that is null unless the user gives one. `automatic` says in a word or two what happens then. */
export function optionalNumberSetting(
  setting: NumberRange & { readonly automatic: string },
): z.ZodDefault<z.ZodNullable<z.ZodNumber>> {
  return described(numberSchema(setting).nullable().default(null), { ...setting, kind: 'number' })
}

/** `choices` maps each value to its label. */
export function choiceSetting<Value extends string>(
  setting: Described & {
    readonly choices: Readonly<Record<Value, string>>
    readonly default: NoInfer<Value>
  },
): z.ZodType<Value, Value | undefined> {
  const schema = z.enum(Object.keys(setting.choices)).default(setting.default)
  return described(schema, { ...setting, kind: 'choice' }) as unknown as z.ZodType<Value, Value | undefined>
}

export function switchSetting(
  setting: Described & { readonly default: boolean },
): z.ZodDefault<z.ZodBoolean> {
  return described(z.boolean().default(setting.default), { ...setting, kind: 'switch' })
}

/** The settings of a schema by key, in the order in which they were declared. */
export function describeSettings(schema: z.ZodObject): Map<string, Setting> {
  const settings = new Map<string, Setting>()
  for (const [key, field] of Object.entries(schema.shape)) {
    const setting = descriptions.get(field)
    if (setting) settings.set(key, setting)
  }
  return settings
}

/** What a setting accepts, as in "a whole number from 1 to 32". */
export function expectation(setting: Setting): string {
  if (setting.kind === 'switch') return 'true or false'
  if (setting.kind === 'choice') return `one of ${Object.keys(setting.choices).join(', ')}`
  const range = `${setting.min} to ${setting.max} ${setting.unit}`.trim()
  return `a ${setting.integer ? 'whole ' : ''}number from ${range}`
}

/** A number as people type it, with a decimal point or a decimal comma. Anything else gives NaN. */
export function parseDecimal(text: string): number {
  const plain = text.trim().replace('−', '-').replace(',', '.')
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN
}

/** The same, perhaps followed by its `unit`. A frequency may be in kilohertz, as in "1k", "1.5 kHz" or "1k5". */
export function parseQuantity(text: string, unit = ''): number {
  const typed = text.trim().toLowerCase()
  const bare = unit && typed.endsWith(unit.toLowerCase()) ? typed.slice(0, -unit.length).trim() : typed
  const kilo = unit === 'Hz' ? (/^(\d+)k(\d+)$/.exec(bare) ?? /^([\d.,]+)\s*k$/.exec(bare)) : null
  // An exponent keeps 1.1k exact, where a product would not.
  return parseDecimal(kilo ? `${kilo.slice(1).join('.')}e3` : bare)
}

const SWITCH_WORDS = new Map([
  ['true', true],
  ['on', true],
  ['false', false],
  ['off', false],
])

function fromText(setting: Setting, text: string): SettingValue {
  if (setting.kind === 'choice') return text
  if (setting.kind === 'switch') return SWITCH_WORDS.get(text.toLowerCase()) ?? text
  return text === 'auto' ? null : parseQuantity(text, setting.unit)
}

/** Checks `values`, which may be typed text, and fills in the defaults. */
export function parseSettings<Schema extends z.ZodObject>(
  schema: Schema,
  values: Readonly<Record<string, SettingValue | undefined>>,
): z.output<Schema> {
  const settings = describeSettings(schema)
  const typed: Record<string, SettingValue> = {}
  for (const [key, given] of Object.entries(values)) {
    if (given === undefined) continue
    const setting = settings.get(key)
    if (!setting)
      throw new Refusal(`There is no setting "${key}". There are: ${[...settings.keys()].join(', ')}.`)
    typed[key] = typeof given === 'string' ? fromText(setting, given) : given
    if (!z.safeParse(schema.shape[key], typed[key]).success) {
      throw new Refusal(`${setting.label} (${key}) must be ${expectation(setting)}; found ${given}.`)
    }
  }
  const result = schema.safeParse(typed)
  if (!result.success) throw new Refusal(result.error.issues[0].message)
  return result.data
}
