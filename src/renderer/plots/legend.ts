import type { Trace } from './trace'

/** One name in the legend and the readout: a trace, or the traces of a group. */
export interface LegendEntry extends Pick<Trace, 'label' | 'colour' | 'dashed' | 'pinned'> {
  readonly traces: readonly Trace[]
}

export function legendOf(traces: readonly Trace[]): LegendEntry[] {
  const nameOf = ({ group, label }: Trace): string => group ?? label
  return [...new Set(traces.map(nameOf))].map((label) => {
    const members = traces.filter((trace) => nameOf(trace) === label)
    const [{ colour, dashed, pinned }] = members
    return members.length > 1
      ? { label, colour: 'line-strong', traces: members }
      : { label, colour, dashed, pinned, traces: members }
  })
}

/** The traces of one side, which then need no dashes to tell them from the other's, and those that have no side. */
export function onSide(traces: readonly Trace[], shown: string | undefined): readonly Trace[] {
  if (shown === undefined) return traces
  return traces.flatMap((trace) =>
    !trace.side ? trace : trace.side === shown ? { ...trace, dashed: false } : [],
  )
}

/** The entry under the pointer stands out alone. Otherwise groups are faint, behind the rest. */
export function emphasised(entries: readonly LegendEntry[], pointedLabel: string | null): Trace[] {
  const isPointing = entries.some(({ label }) => label === pointedLabel)
  return entries.flatMap(({ label, traces }) =>
    traces.map((trace) => ({
      ...trace,
      faint: isPointing ? label !== pointedLabel : (trace.faint ?? trace.group !== undefined),
    })),
  )
}
