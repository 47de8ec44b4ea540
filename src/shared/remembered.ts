/** The same function, which works each answer out only once. With a `WeakMap`, an answer goes when its key does. */
export function remembered<Key, Value>(
  make: (key: Key) => Value,
  values: Pick<Map<Key, Value>, 'has' | 'get'> & { set(key: Key, value: Value): unknown } = new Map(),
): (key: Key) => Value {
  return (key) => {
    if (!values.has(key)) values.set(key, make(key))
    return values.get(key) as Value
  }
}
