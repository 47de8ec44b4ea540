// Little-endian pieces from which the binary writers assemble their files.

/** Whole numbers from 0 to 2⁵³, each `width` bytes wide. */
export function packUnsigned(width: number, values: readonly number[]): Uint8Array {
  return new Uint8Array(width * values.length).map(
    (_, at) => Math.floor(values[Math.floor(at / width)] / 256 ** (at % width)) % 256,
  )
}

/** Every machine that runs this is little-endian, so an array's own bytes are those of a file. */
export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength)
}

export function packText(text: string): Uint8Array {
  return new TextEncoder().encode(text)
}
