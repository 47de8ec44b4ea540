// What the build adds for the camera: the face model beside the lab, and the frame that runs it beside the page.
import { readdirSync, readFileSync } from 'node:fs'
import { type Plugin, transformWithOxc } from 'vite'

const MODEL = 'node_modules/@mediapipe/face_mesh'
/** Every browser that runs the page has SIMD, so the 6 MB for those without are left out. */
const MODEL_FILES = /^face_mesh(\.|_solution_(packed|simd))/
/** The model's package holds no copy of its licence, which is the same as this one's. */
const APACHE_LICENCE = 'node_modules/typescript/LICENSE.txt'
const FRAME_SCRIPT = 'src/renderer/lab/camera/frame.ts'
/** It gets the model's files from the page, as blobs, and can reach no address. */
const FRAME_POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' blob:; connect-src blob:; base-uri 'none'; form-action 'none'"

export const faceModel: Plugin = {
  name: 'face-model',
  generateBundle() {
    const copy = (from: string, name: string) =>
      this.emitFile({ type: 'asset', fileName: `face-mesh/${name}`, source: readFileSync(from) })
    for (const name of readdirSync(MODEL)) if (MODEL_FILES.test(name)) copy(`${MODEL}/${name}`, name)
    copy(APACHE_LICENCE, 'LICENSE.txt')
  },
}

/** A frame without an origin may not load the files beside it, so its script is written into it. */
export const cameraFrame: Plugin = {
  name: 'camera-frame',
  async generateBundle() {
    const { code } = await transformWithOxc(readFileSync(FRAME_SCRIPT, 'utf8'), FRAME_SCRIPT)
    const source = `<!doctype html>
<meta charset="utf-8" />
<meta http-equiv="Content-Security-Policy" content="${FRAME_POLICY}" />
<script type="module">${code}</script>`
    this.emitFile({ type: 'asset', fileName: 'camera.html', source })
  },
}
