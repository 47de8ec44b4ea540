import { KERNELS_BASE64 } from './kernels.generated'

// Node and browsers both have these, but only the DOM's typings describe them.
declare const atob: (base64: string) => string
declare const WebAssembly: {
  Memory: new (pages: { initial: number }) => { readonly buffer: ArrayBuffer }
  Module: new (bytes: Uint8Array) => object
  Instance: new (module: object, imports: object) => { readonly exports: Kernels }
}

/** The functions of kernels.wat, which says what they do. */
export interface Kernels {
  scatter(from: number, to: number, stride: number, vectors: number): void
  multiply(
    history: number,
    newest: number,
    rowBytes: number,
    filter: number,
    entries: number,
    direct: number,
    mirrored: number,
    vectors: number,
  ): void
  addMirror(sum: number, source: number, vectors: number): void
  widen(from: number, width: number, to: number, count: number): void
  peak(at: number, count: number): number
  scale(at: number, count: number, gain: number): void
}

const PAGE_BYTES = 65536
const CACHE_LINE_BYTES = 64

let compiled: object | undefined

/** The kernels with a memory of their own, holding one array for each of `lengths`. Pass them its `byteOffset`. */
export function createKernels<Name extends string>(
  lengths: Readonly<Record<Name, number>>,
): { readonly kernels: Kernels; readonly arrays: Readonly<Record<Name, Float32Array>> } {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNELS_BASE64), (byte) => byte.charCodeAt(0)))
  let bytes = 0
  const places = Object.entries<number>(lengths).map(([name, length]) => {
    const start = bytes
    bytes += CACHE_LINE_BYTES * Math.ceil((4 * length) / CACHE_LINE_BYTES)
    return { name, start, length }
  })
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) })
  const arrays = places.map(({ name, start, length }) => [
    name,
    new Float32Array(memory.buffer, start, length),
  ])
  return {
    kernels: new WebAssembly.Instance(compiled, { host: { memory } }).exports,
    arrays: Object.fromEntries(arrays),
  }
}
