/** The pieces end to end, in a new typed array of the kind `Kind`. */
export function joined<T extends Uint8Array | Float32Array | Float64Array>(
  Kind: new (length: number) => T,
  pieces: readonly ArrayLike<number>[],
): T {
  const whole = new Kind(pieces.reduce((sum, piece) => sum + piece.length, 0))
  let at = 0
  for (const piece of pieces) {
    whole.set(piece, at)
    at += piece.length
  }
  return whole
}
