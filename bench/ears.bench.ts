import { setTimeout as sleep } from 'node:timers/promises'
import { measureOwnEars } from '#main/lab/ears/own-ears'
import { personInSeat, simulatedSitter } from '#main/lab/ears/sitter'
import { connect } from '#main/lab/gateway'
import { Lab } from '#main/lab/lab'
import { clientOver } from '#test/client'
import { trueSeparation } from '#test/own-ears'
import { opentrackPacket, startTracker } from '#test/trackers'
import { type Benchmark, inScratchFolder, printTable } from './support/benchmark'

const CASES = [
  { name: 'Room, a pair', template: 'simulated-room', tracked: true },
  { name: 'Car, all four', template: 'simulated-car', tracked: true },
  { name: 'Room, a pair, no tracker', template: 'simulated-room', tracked: false },
]
const POSES = 60

/** The simulated listener moves by the clock, and the lab sees it as it would a person: by opentrack's packets. */
async function seatListener(lab: Lab, call) {
  const [simulated, tracker] = [simulatedSitter(lab.store), await startTracker()]
  void call('tracker.listen', { input: { port: tracker.port } }).catch(() => undefined)
  let lastMs = performance.now()
  tracker.repeat(() => {
    const { x, y, z, yaw } = simulated.read((performance.now() - lastMs) / 1000)
    lastMs = performance.now()
    return opentrackPacket([100 * x, 100 * y, 100 * z, yaw, 0, 0])
  })
  const sitter = { ...simulated, read: personInSeat(lab.store).read }
  while (!sitter.read(0)) await sleep(50)
  return { sitter, stop: tracker.stop }
}

async function sit(folder: string, { template, tracked }: (typeof CASES)[number]) {
  const lab = await Lab.start(folder)
  const client = clientOver((request) => connection.receive(request))
  const connection = connect(lab, client.receive)
  await client.call('rigs.create', { name: 'Bench', template })
  const request = {
    listener: 'Simulated',
    systemId: lab.store.rig.setup.systems.at(-1).id,
    tracked,
    resume: false,
  }
  const { sitter, stop } = await seatListener(lab, client.call)

  const design = { fromMs: 0, toMs: 0, beforeMb: 0, peakMb: 0 }
  const heldMb = (): number => process.memoryUsage.rss() / 2 ** 20
  const watching = setInterval(() => {
    if (!design.fromMs) design.beforeMb = heldMb()
    else if (!design.toMs) design.peakMb = Math.max(design.peakMb, heldMb())
  }, 20)
  function report({ stage }) {
    if (stage === 'work') design.fromMs ||= performance.now()
    else if (design.fromMs) design.toMs ||= performance.now()
  }
  const startMs = performance.now()
  const result = await measureOwnEars(request, sitter, { lab, signal: lab.rigClosed, report })
  const seconds = (performance.now() - startMs) / 1000
  clearInterval(watching)
  stop()

  const { proof, designId, repeatedTakes, trackerScale, warnings } = result
  for (const warning of warnings) console.log(`Warning: ${warning}`)
  const truth = await trueSeparation(lab.store, designId, POSES)
  await lab.close()
  const costs = [seconds, (design.toMs - design.fromMs) / 1000, design.beforeMb, design.peakMb, repeatedTakes]
  const levels = [
    trackerScale,
    proof.measured.effectiveDb,
    proof.seated.effectiveDb,
    truth.trackedDb,
    truth.heldDb,
  ]
  return [...costs.map((value) => value.toFixed(0)), ...levels.map((value) => value?.toFixed(1) ?? '–')]
}

/** The guided flow at real speed. The memory is the whole lab's, with its workers. */
export const benchmark: Benchmark = async () => {
  const rows = []
  for (const each of CASES) rows.push([each.name, ...(await inScratchFolder((folder) => sit(folder, each)))])
  printTable(
    `Own ears, simulated. The true figures are over ${POSES} poses of the seat, through the same tracker`,
    [
      [
        'Case',
        'Whole, s',
        'Design, s',
        'MB before it',
        'MB at its peak',
        'Repeats',
        'Scale found',
        'Proof, dB',
        'Seated, stated',
        'Seated, true',
        'Held still, true',
      ],
      ...rows,
    ],
  )
}
