import { z } from 'zod'
import { choiceSetting, numberSetting, parseSettings, type SettingValues } from '../../settings'

/** Who sits there, and how still. The spreads are our assumption for someone who sits still, not a measured fact. */
export const seatSettings = z.object({
  listener: choiceSetting({
    label: 'Listener',
    help: 'Who will listen: anyone, whose head differs from the measured one, or only the head that was measured.',
    choices: { anyone: 'Anyone', measured: 'The measured head' },
    default: 'anyone',
  }),
  spreadMm: numberSetting({
    label: 'Head moves by',
    help: 'The standard deviation of the head’s place along each of forward, sideways and up.',
    unit: 'mm',
    min: 0,
    max: 100,
    default: 15,
    slider: 'linear',
  }),
  spreadDeg: numberSetting({
    label: 'Head turns by',
    help: 'The standard deviation of the head’s turn.',
    unit: '°',
    min: 0,
    max: 30,
    default: 4,
  }),
})
export type Seat = z.output<typeof seatSettings>

/** The seat that these settings name. Whatever they leave out is as usual for takes of this person, or of a dummy. */
export function seatOf({ listener, spreadMm, spreadDeg }: SettingValues, person: string | null): Seat {
  const usual = person ? 'measured' : 'anyone'
  return parseSettings(seatSettings, { listener: listener ?? usual, spreadMm, spreadDeg })
}

/** As in "anyone whose head moves by 15 mm and turns by 4°". It belongs beside every seated figure. */
export function seatText({ listener, spreadMm, spreadDeg }: Seat): string {
  const who = listener === 'anyone' ? 'anyone whose head' : 'the measured head, as it'
  return `${who} moves by ${spreadMm}\u00a0mm and turns by ${spreadDeg}°`
}
