import { readdir, readFile } from 'node:fs/promises'
import { extname, join, sep } from 'node:path'
import { Refusal } from '#shared/refusal'
import { RENDERER_FOLDER } from '../locations'

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
}

// The page carries its own content security policy, the same in both hosts. These are what a meta tag cannot say.
const HEADERS = {
  'Content-Security-Policy': "frame-ancestors 'none'",
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
}

/** The camera's frame may use `eval`. The sandbox keeps it without an origin, even if it is opened by itself. */
const CAMERA_FRAME = { name: 'camera.html', policy: "frame-ancestors 'self'; sandbox allow-scripts" }

export interface PageFile {
  readonly headers: Readonly<Record<string, string>>
  readonly bytes: Uint8Array
}

/** The built renderer by URL path. A request only ever looks into this map, never at the disk. */
export async function loadPage(): Promise<Map<string, PageFile>> {
  const names = await readdir(RENDERER_FOLDER, { recursive: true }).catch(() => {
    throw new Refusal('The application is not built. Run "npm run build" in its folder.')
  })
  const page = new Map<string, PageFile>()
  for (const name of names) {
    const type = CONTENT_TYPES[extname(name)]
    if (!type) continue
    const bytes = await readFile(join(RENDERER_FOLDER, name))
    const own = name === CAMERA_FRAME.name && { 'Content-Security-Policy': CAMERA_FRAME.policy }
    page.set(name.split(sep).join('/'), { headers: { ...HEADERS, ...own, 'Content-Type': type }, bytes })
  }
  return page
}
