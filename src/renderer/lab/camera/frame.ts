// The script of the camera's frame. The build writes it into camera.html, so it may import nothing but types.
import type { FaceMesh } from '@mediapipe/face_mesh'
import type { NamedBytes } from '#shared/formats/named-bytes'

/** A usual webcam's. If the real one differs, distances from the camera are off in proportion, but sideways ones are not. */
const VERTICAL_VIEW_DEG = 45

/** The model looks where the face last was, and errs by a part of the way from there, so after a move it looks again. */
const SETTLED_CM = 0.25
const MOST_LOOKS = 5

const canvas = document.createElement('canvas')
let mesh: FaceMesh
let matrix: number[] | null = null

// The model logs its every step as a warning.
console.warn = () => undefined

async function load(files: readonly NamedBytes[]): Promise<null> {
  const urls = new Map(
    files.map(({ name, bytes }) => {
      const type = name.endsWith('.wasm') ? 'application/wasm' : 'text/javascript'
      return [name, URL.createObjectURL(new Blob([new Uint8Array(bytes)], { type }))]
    }),
  )
  const locateFile = (name: string): string => urls.get(name.slice(name.lastIndexOf('/') + 1)) ?? name
  const script = document.createElement('script')
  await new Promise((onload, onerror) =>
    document.head.append(Object.assign(script, { src: locateFile('face_mesh.js'), onload, onerror })),
  )
  mesh = new (window as unknown as { FaceMesh: typeof FaceMesh }).FaceMesh({ locateFile })
  // An emulated graphics card takes several times as long as the processor. The package's types lack that option.
  const options = {
    useCpuInference: true,
    enableFaceGeometry: true,
    cameraVerticalFovDegrees: VERTICAL_VIEW_DEG,
  }
  mesh.setOptions(options)
  mesh.onResults(({ multiFaceGeometry }) => {
    matrix = multiFaceGeometry?.at(0)?.getPoseTransformMatrix().getPackedDataList() ?? null
  })
  await mesh.initialize()
  return null
}

/** Across the picture, between two matrices. */
const shiftCm = (from: number[], to: number[]): number => Math.hypot(to[12] - from[12], to[13] - from[13])

async function find(picture: ImageBitmap): Promise<number[] | null> {
  // WebGL would take a bitmap upside down, and takes a canvas as the model expects.
  Object.assign(canvas, { width: picture.width, height: picture.height })
  canvas.getContext('2d')?.drawImage(picture, 0, 0)
  picture.close()
  for (let looks = 0; looks < MOST_LOOKS; looks++) {
    const before = matrix
    await mesh.send({ image: canvas })
    if (!matrix || (before && shiftCm(before, matrix) < SETTLED_CM)) break
  }
  return matrix
}

window.onmessage = ({ source, ports: [port] }: MessageEvent): void => {
  if (source !== window.parent) return
  window.onunhandledrejection = ({ reason }) => port.postMessage(String(reason))
  window.onerror = (message) => port.postMessage(String(message))
  port.onmessage = async ({ data }: MessageEvent<ImageBitmap | NamedBytes[]>) =>
    port.postMessage(await (Array.isArray(data) ? load(data) : find(data)))
}
