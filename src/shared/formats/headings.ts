// What the name of a column says about its values. Names are in lower case.

type Units = readonly [unit: RegExp, factor: number][]

const SECONDS_PER_UNIT: Units = [
  [/^(s|se[ckg]\p{L}*|с|сек|秒)$/u, 1],
  [/^(ms|mse[ck]s?|mill?is\p{L}*|мс|毫秒|ミリ秒)$/u, 1e-3],
  [/^([uµμ]s|[uµμ]se[ck]s?|mi[ck]ros\p{L}*|мкс|微秒)$/u, 1e-6],
  [/^(ns|nsecs?)$/, 1e-9],
]
const METRES_PER_UNIT: Units = [
  [/^(m|met(re|er)s?)$/, 1],
  [/^(cm|centimet(re|er)s?)$/, 0.01],
  [/^(mm|millimet(re|er)s?)$/, 0.001],
  [/^(in|inch(es)?)$/, 0.0254],
]
const DEGREES_PER_UNIT: Units = [
  [/^(°|deg\p{L}*|grad)$/u, 1],
  [/^rad(ians?)?$/, 180 / Math.PI],
]
const LINEAR_UNIT = /^([muµμ]?)(pa|pascals?|v|volts?|па|в) ?(rms|pk?)?(\/.+)?$|^(lin|linear|fs)$/
const PREFIXES: Partial<Record<string, number>> = { m: 1e-3, u: 1e-6, µ: 1e-6, μ: 1e-6 }
const OTHER_UNIT = /^(k?hz|к?гц|db.*|дб|%|rad\/s|ohms?|ω|samples?)$/u
const UNITS = [
  LINEAR_UNIT,
  OTHER_UNIT,
  ...[...SECONDS_PER_UNIT, ...METRES_PER_UNIT, ...DEGREES_PER_UNIT].map(([unit]) => unit),
]

const TIME_NAME =
  /^t$|(?<!\p{L})(time|zeit|temps|tiempo|tempo|tijd|tid|czas|čas|aika|время)(?!\p{L})|时间|時間|시간/u
const FREQUENCY_NAME = /fr[eé][qck]|hz|частот|гц|频率|頻率|周波数|주파수|^f(?![\p{L}\d])/u
const SIDE_WORDS = {
  left: /^(l|left|links|linkes|gauche|izquierd[ao]|sinistr[ao]|левый|左)$/,
  right: /^(r|right|rechts|rechtes|droite?|derech[ao]|destr[ao]|правый|右)$/,
}
export type Side = keyof typeof SIDE_WORDS

export const isUnit = (text: string): boolean => UNITS.some((unit) => unit.test(text))

/** The unit in `time [ms]`, `time_ms`, `t/ms`, `time in ms` or a bare `ms`, or else the empty text. */
export function unitIn(name: string): string {
  const bracketed = [...name.matchAll(/[([]([^()[\]]+)[)\]]/g)].map(([, inner]) => inner.trim())
  const ends = [/[ _,](\S+)$/, /[ _,/]([^ _,/]+)$/].map((end) => end.exec(name)?.[1] ?? '')
  return [...bracketed.reverse(), name, ...ends].find(isUnit) ?? ''
}

function factorIn(name: string, units: Units): number | undefined {
  const unit = unitIn(name)
  return units.find(([pattern]) => pattern.test(unit))?.[1]
}

export const secondsPerUnit = (name: string): number | undefined => factorIn(name, SECONDS_PER_UNIT)
export const metresPerUnit = (name: string): number | undefined => factorIn(name, METRES_PER_UNIT)
export const degreesPerUnit = (name: string): number | undefined => factorIn(name, DEGREES_PER_UNIT)

/** The factor to pascals, volts or full scale, where the column has such a unit. */
export function linearScale(name: string): number | undefined {
  const parts = LINEAR_UNIT.exec(unitIn(name))
  return parts ? (PREFIXES[parts[1]] ?? 1) : undefined
}

/** Powers, lengths, accelerations and the like are neither times nor amplitudes of sound or voltage. */
export const hasForeignUnit = (name: string): boolean =>
  /[([]([cm]?[mw]|g|n|ma|[^)\]]*[²^][^)\]]*|m+\/s.?)[)\]]/.test(name)

export const isDecibels = (name: string): boolean =>
  /(?<![a-z])db|db(?![a-z])|дб|de[cz]ibel| re[ .]*\d/.test(name)

export const isImaginary = (name: string): boolean => /(?<![a-z])(im|imag(in\p{L}*)?)(?![a-z])/u.test(name)

export const isFrequency = (name: string): boolean =>
  FREQUENCY_NAME.test(name) && !isDecibels(name) && linearScale(name) === undefined

/** A column called "time data [Pa]" holds values, not times. */
export const isTime = (name: string): boolean =>
  secondsPerUnit(name) !== undefined ||
  (TIME_NAME.test(name.replace(/[([].*/, '')) && linearScale(name) === undefined && !isDecibels(name))

export const isSampleNumber = (name: string): boolean =>
  /^(sample|tap|index|n$|nr?\.?$|no\.?$)/.test(name) || /^samples?$/.test(unitIn(name))

/** The side that a name such as `Left (dB)` or `mic R` mentions, if it mentions just one. */
export function sideNamedIn(name: string): Side | undefined {
  const words = name.toLowerCase().split(/\P{L}+/u)
  const named = (['left', 'right'] as const).filter((side) =>
    words.some((word) => SIDE_WORDS[side].test(word)),
  )
  return named.length === 1 ? named[0] : undefined
}
