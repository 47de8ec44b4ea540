// A listener is a name under which a rig holds designs: those that were made from that person's own ears.
import { Refusal } from '../refusal'
import type { Rig } from '../rig'
import { isLoop } from './design-kinds'
import type { DesignRecord } from './records'

/** The newest design that can be played for each listener, in the order of their names. Null stands for a dummy head. */
export function designsByListener({ designs }: Pick<Rig, 'designs'>): Map<string | null, DesignRecord> {
  const playable = designs.filter((design) => !isLoop(design))
  const sorted = playable.toSorted((a, b) => (a.person ?? '').localeCompare(b.person ?? '', 'en'))
  return new Map(sorted.map((design) => [design.person, design]))
}

/** The rig with this listener's designs alone. An error lists the names that there are. */
export function rigOfListener(rig: Rig, name: string): Rig {
  const names = [...designsByListener(rig).keys()].filter((each) => each !== null)
  if (names.includes(name))
    return { ...rig, designs: rig.designs.filter((design) => design.person === name && !isLoop(design)) }
  const others = names.map((each) => JSON.stringify(each)).join(', ')
  throw new Refusal(
    `There is no listener named "${name}". ${others ? `There are: ${others}.` : 'Nobody’s own ears have been measured in this rig.'}`,
  )
}
