import { readFile } from 'node:fs/promises'
import { readHrirSet } from '#shared/formats/sofa/index'
import type { ReportProgress } from '#shared/progress'
import type { HrirSet } from '#shared/signal/hrir-set'
import { resourcePath } from './locations'

let kemar: Promise<HrirSet> | undefined

/** The dummy head that Gardner and Martin measured at the MIT Media Lab in 1994. Read once per thread. */
export function loadKemar(): Promise<HrirSet> {
  return (kemar ??= readFile(resourcePath('kemar', 'MIT_KEMAR_normal_pinna.sofa')).then(readHrirSet))
}

/** The same function for a job, with KEMAR as its head. */
export function onKemar<Input, Output>(
  run: (head: HrirSet, input: Input, report: ReportProgress) => Output,
): (input: Input, report: ReportProgress) => Promise<Output> {
  return async (input, report) => run(await loadKemar(), input, report)
}
