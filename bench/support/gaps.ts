import { overhear } from '#test/virtual-room'

const GAP_SAMPLES = 64

/** Counts the silences at the room's loopback, which does not rely on the product's own count. */
export async function gapsIn(durationS: number) {
  let heard = false
  let quiet = 0
  let gaps = 0
  await overhear(durationS, ([, , loopback]) => {
    for (const value of loopback) {
      quiet = Math.abs(value) < 1e-6 ? quiet + 1 : 0
      heard ||= quiet === 0
      if (heard && quiet === GAP_SAMPLES) gaps++
    }
  })
  if (!heard) throw new Error('Nothing reached the room')
  return gaps
}
