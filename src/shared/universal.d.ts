// The few globals that Node and browsers both have and that the ECMAScript library leaves out.

declare class TextEncoder {
  encode(text: string): Uint8Array<ArrayBuffer>
}

declare class TextDecoder {
  constructor(encoding?: string, options?: { ignoreBOM?: boolean })
  decode(bytes: Uint8Array): string
}
