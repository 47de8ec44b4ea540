export interface FieldProps {
  readonly label: string
  /** One sentence on what the setting does, shown in the status bar and read by screen readers. */
  readonly help?: string
  /** `row` puts the label beside the control, `stacked` above it, and `bare` shows the control alone. */
  readonly layout?: 'row' | 'stacked' | 'bare'
  readonly disabled?: boolean
}

export interface Option<Value> {
  readonly value: Value
  readonly label: string
  readonly disabled?: boolean
}

/** Options from a table whose entries are labels or have one. */
export function optionsOf<Key extends string>(
  table: Readonly<Record<Key, string | { readonly label: string }>>,
): Option<Key>[] {
  return (Object.keys(table) as Key[]).map((value) => {
    const entry: string | { readonly label: string } = table[value]
    return { value, label: typeof entry === 'string' ? entry : entry.label }
  })
}

export function optionsByName(
  items: readonly { readonly id: string; readonly name: string }[],
): Option<string>[] {
  return items.map(({ id, name }) => ({ value: id, label: name }))
}

/** Each item stands for its index. */
export function optionsByPlace(items: readonly { readonly name: string }[]): Option<number>[] {
  return items.map(({ name }, value) => ({ value, label: name }))
}

export const SIDE_OPTIONS = optionsOf({ left: 'Left', right: 'Right' })
