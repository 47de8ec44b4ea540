import type { NamedBytes } from '#shared/formats/named-bytes'
import { Refusal } from '#shared/refusal'

/** Enough for a printed page. The report holds every photo, and should still fit in a mail. */
const LONGEST_SIDE_PX = 2000
const JPEG_QUALITY = 0.88

/** A JPEG or PNG file that is small enough stays as it is. Any other picture becomes a JPEG of at most that size. */
export async function withinPhotoSize(file: NamedBytes): Promise<NamedBytes> {
  const picture = await createImageBitmap(new Blob([file.bytes.slice()])).catch(() => {
    throw new Refusal(
      `${file.name} cannot be read as a picture. If it is a phone's HEIC file, export it as JPEG.`,
    )
  })
  const scale = Math.min(1, LONGEST_SIDE_PX / Math.max(picture.width, picture.height))
  if (scale === 1 && /\.(jpe?g|png)$/i.test(file.name)) return file
  const canvas = new OffscreenCanvas(Math.ceil(scale * picture.width), Math.ceil(scale * picture.height))
  const context = canvas.getContext('2d')
  if (!context) return file
  // JPEG has no transparency, and would show it as black.
  context.fillStyle = 'white'
  context.fillRect(0, 0, canvas.width, canvas.height)
  context.imageSmoothingQuality = 'high'
  context.drawImage(picture, 0, 0, canvas.width, canvas.height)
  const jpeg = await canvas.convertToBlob({ type: 'image/jpeg', quality: JPEG_QUALITY })
  return { name: file.name, bytes: new Uint8Array(await jpeg.arrayBuffer()) }
}
