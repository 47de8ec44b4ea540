import { computed, inject, type InjectionKey, proxyRefs, shallowReactive, watch } from 'vue'
import { messageOf } from '#shared/refusal'
import { MAX_NAME_LENGTH } from '#shared/rig/common'
import type { Pin } from '#shared/rig/pins'
import { call } from '../lab/client'
import { edit } from '../lab/edit'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { useNotices } from '../ui/notices'
import type { Axis, Colour, Trace } from './trace'

/** No path of a pair has these, so a pin stands out from the plot's own traces. */
const PIN_COLOURS: readonly Colour[] = [
  'series-7',
  'series-5',
  'series-0',
  'series-6',
  'series-4',
  'series-3',
]

/** A view provides what its plots show at the moment, such as a position or a design, for the names of pins. */
export const PLOT_SUBJECT: InjectionKey<() => string | undefined> = Symbol('plot subject')

export interface Pins {
  /** The rig's pins that have this plot's units. */
  readonly available: readonly Pin[]
  /** Those that the plot shows, once their points have been read. */
  readonly traces: readonly Trace[]
  readonly anySimulated: boolean
  isShown(pin: Pin): boolean
  show(pin: Pin, shown: boolean): void
  /** Its name says where it came from, unless it `isNamed` for that already. */
  add(trace: Trace, options: { simulated: boolean; isNamed?: boolean }): void
}

/** A rig can hold a separation with no ear levels. It is smoothed by the energy that leaks. */
function smoothingOf({ smoothing }: Pin, y: Trace['y']): Pick<Trace, 'smoothing' | 'ratio'> {
  if (smoothing === 'crosstalk') return { ratio: { over: [], under: [Float64Array.from(y, (db) => -db)] } }
  return smoothing === 'values' ? {} : { smoothing }
}

/** The plots that show a pin. An earlier release gave some of them views of their own. */
function plotsOf({ shownIn }: Pin): string[] {
  return shownIn.map((name) =>
    name.replace(/^(temperature|direction):/, 'separation:').replace(/^tracking:/, 'map:'),
  )
}

/** The pinned traces of one plot. */
export function usePins(plot: () => { title: string; x: Axis; y: Axis }): Pins {
  const rig = useRig()
  const navigation = useNavigation()
  const subject = inject(PLOT_SUBJECT, () => undefined)
  // Titles change with the position or the design, so a plot is known by its view and what it draws.
  const plotName = computed(() => `${navigation.view}: ${plot().y.label} over ${plot().x.label}`)
  const available = computed(() =>
    rig.rig.pins.filter(({ xUnit, yUnit }) => xUnit === plot().x.unit && yUnit === plot().y.unit),
  )
  const isShown = (pin: Pin): boolean => plotsOf(pin).includes(plotName.value)
  const shown = computed(() => available.value.filter(isShown))

  const points = shallowReactive(new Map<string, Pick<Trace, 'x' | 'y'>>())
  const asked = new Set<string>()
  watch(
    shown,
    (pins) => {
      for (const { id } of pins.filter((pin) => !asked.has(pin.id))) {
        asked.add(id)
        call('pins.points', { id }).then(
          ({ x, y }) => points.set(id, { x, y: y.map((value) => value ?? NaN) }),
          (error: unknown) => useNotices().show({ severity: 'error', text: messageOf(error) }),
        )
      }
    },
    { immediate: true },
  )

  // Unlike `reactive`, this leaves the long arrays of points as they are.
  const pins = proxyRefs({
    available,
    anySimulated: computed(() => shown.value.some(({ simulated }) => simulated)),
    traces: computed(() =>
      shown.value.flatMap((pin): Trace[] => {
        const values = points.get(pin.id)
        const colour = PIN_COLOURS[available.value.indexOf(pin) % PIN_COLOURS.length]
        return values
          ? [{ ...values, ...smoothingOf(pin, values.y), label: pin.name, colour, pinned: true }]
          : []
      }),
    ),
    isShown,
    show(pin: Pin, on: boolean) {
      const others = plotsOf(pin).filter((name) => name !== plotName.value)
      void edit('pins.update', { id: pin.id, shownIn: on ? [...others, plotName.value] : others })
    },
    add(
      { label, x, y, smoothing }: Trace,
      { simulated, isNamed }: { simulated: boolean; isNamed?: boolean },
    ) {
      const systemName = rig.setup.systems.length > 1 ? rig.system.name : null
      const place = [subject(), systemName, rig.session?.name].filter(Boolean).join(', ')
      void edit('pins.add', {
        name: (isNamed ? label : `${label} (${place})`).slice(0, MAX_NAME_LENGTH),
        origin: `${plot().title}; ${place}`.slice(0, 400),
        xUnit: plot().x.unit,
        yUnit: plot().y.unit,
        smoothing: smoothing ?? 'values',
        simulated,
        shownIn: [plotName.value],
        points: { x: Array.from(x), y: Array.from(y, (value) => (Number.isFinite(value) ? value : null)) },
      })
    },
  })
  return pins
}
