import { type SweetSpotWidth, widthText } from '#shared/evaluation/sweet-spot'
import type { Pose } from '#shared/geometry'

/** With a true minus sign, never "−0.0", and a dash where there is no figure. */
export function formatNumber(value: number | null | undefined, decimals = 1, unit = ''): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return '–'
  const digits = Math.abs(value).toFixed(decimals)
  return `${value < 0 && Number(digits) > 0 ? '−' : ''}${digits}${unit && `\u00a0${unit}`}`
}

export function formatDb(db: number | null | undefined): string {
  return formatNumber(db, 1, 'dB')
}

export function formatHz(hz: number): string {
  return hz >= 1000
    ? `${Number((hz / 1000).toPrecision(4))}\u00a0kHz`
    : `${Number(hz.toPrecision(3))}\u00a0Hz`
}

export function formatAzimuth(azimuthDeg: number): string {
  return `${formatNumber(azimuthDeg, Number.isInteger(azimuthDeg) ? 0 : 1)}°`
}

export function formatWidth(width: SweetSpotWidth | null | undefined): string {
  return width ? widthText(width) : '–'
}

/** Making a format takes far longer than using it, and a rig may list a hundred sessions. */
const TIME_FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' })

export function formatTime(isoTime: string): string {
  return TIME_FORMAT.format(new Date(isoTime))
}

/** A third octave's centre, to the two digits that such a band deserves. */
export function formatBandHz(centreHz: number): string {
  return formatHz(Number(centreHz.toPrecision(2)))
}

/** As in "3:07". */
export function formatClock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`
}

/** It keeps all four parts, so that the text holds still while the head moves. */
export function formatPose({ xM, yM, zM, yawDeg }: Pose): string {
  const [x, y, z] = [xM, yM, zM].map((metres) => formatNumber(1000 * metres, 0))
  return `x ${x}, y ${y}, z ${z} mm, yaw ${formatNumber(yawDeg, 0)}°`
}
