/** A count with its noun, as in "no dropouts", "1 dropout" and "3 dropouts". */
export function counted(count: number, noun: string): string {
  return `${count || 'no'} ${noun}${count === 1 ? '' : 's'}`
}
