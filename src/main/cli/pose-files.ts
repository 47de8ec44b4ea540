import { dirname, parse, resolve, sep } from 'node:path'
import { plainSigns } from '#shared/formats/numbers'
import { readPoseTable } from '#shared/formats/pose-table'
import type { QuantityRow } from '#shared/formats/quantity-table'
import { decodeText } from '#shared/formats/text'
import type { Pose } from '#shared/geometry'
import { Refusal } from '#shared/refusal'
import { printWarnings } from './terminal'
import { readFileAs } from './user-files'

const comparable = (path: string): string => plainSigns(path).normalize().replace(/[\\/]/g, sep)
const nameOf = (path: string): string => parse(comparable(path)).base.toLowerCase()

/** The rows whose `file` is the plant: by its path from the table or from here, else by its name, else by its stem. */
function rowsNaming<Row extends QuantityRow>(
  plantPath: string,
  rows: readonly Row[],
  tablePath: string,
): Row[] {
  const isPlant = (...path: string[]): boolean =>
    comparable(resolve(...path)) === comparable(resolve(plantPath))
  const rules = [
    (file: string) => isPlant(dirname(tablePath), comparable(file)),
    (file: string) => isPlant(comparable(file)),
    (file: string) => nameOf(file) === nameOf(plantPath),
    (file: string) => nameOf(file) === parse(nameOf(plantPath)).name,
  ]
  const found = rules.map((rule) => rows.filter(({ file }) => file && rule(file)))
  return found.find((some) => some.length > 0) ?? []
}

/** One pose for each plant, in the plants' order. A `file` column says whose each row is; without one, their order does. */
export function readPoses(path: string, plantPaths: readonly string[]): Promise<Pose[]> {
  return readFileAs(path, (bytes) => {
    const rows = readPoseTable(decodeText(bytes))
    const matches = plantPaths.map((plantPath) => rowsNaming(plantPath, rows, path))
    if (matches.some((found) => found.length > 0)) {
      return matches.map((found, index) => {
        if (found.length === 1) return found[0].pose
        throw new Refusal(`Expected one row whose file is ${plantPaths[index]}; found ${found.length}.`)
      })
    }
    if (rows.length !== plantPaths.length)
      throw new Refusal(`Expected one row for each of the ${plantPaths.length} plants; found ${rows.length}.`)
    if (rows.some(({ file }) => file))
      printWarnings([`${path}: Its file column names none of the plants, so the rows are taken in order.`])
    return rows.map(({ pose }) => pose)
  })
}
