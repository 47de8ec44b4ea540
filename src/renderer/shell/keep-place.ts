import { watch } from 'vue'
import { z } from 'zod'
import { useNavigation, type ViewName } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { useRemembered } from '../ui/use-remembered'
import { VIEWS } from './steps'

const SELECTIONS = ['sessionId', 'systemId', 'positionId', 'designId'] as const

const placeSchema = z.object({
  view: z.enum(Object.keys(VIEWS) as ViewName[]).optional(),
  selected: z.partialRecord(z.enum(SELECTIONS), z.string()).default({}),
})

/** Opens the rig at `firstView`, or after a reload at the view and the selections that the window had. */
export function keepPlace(firstView: ViewName): void {
  const rig = useRig()
  const navigation = useNavigation()
  const place = useRemembered(`place in ${rig.rig.folder}`, placeSchema, 'reload')
  navigation.go(place.value.view ?? firstView)
  // What still is the default is left unchosen, so that it goes on following the newest session or design.
  for (const key of SELECTIONS) {
    const id = place.value.selected[key]
    if (id && id !== rig[key]) rig[key] = id
  }
  watch(
    () => ({ view: navigation.view, selected: Object.fromEntries(SELECTIONS.map((key) => [key, rig[key]])) }),
    (current) => (place.value = current),
  )
}
