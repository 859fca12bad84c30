/** `npm run bench [-- --quick] [--json] [--only NAME]`. The method is in docs/performance.md. */
import { execFile, fork } from 'node:child_process'
import { once } from 'node:events'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { parseArgs, promisify } from 'node:util'
import { installNodeRed, nodeRedRate } from './node-red.js'
import { median } from './tools.js'

const flag = { type: 'boolean' }
const {
  quick,
  json,
  only = '',
} = parseArgs({ options: { quick: flag, json: flag, only: { type: 'string' } } }).values
const beside = (name) => fileURLToPath(new URL(name, import.meta.url))
const feed = fork(beside('feed.js'))
const host = `127.0.0.1:${(await once(feed, 'message'))[0]}`

async function measure(name, input = {}) {
  const args = ['--expose-gc', beside('measures.js'), name, JSON.stringify({ host, ...input })]
  return JSON.parse(
    (await promisify(execFile)(process.execPath, args, { timeout: 300_000 })).stdout,
  )
}

async function throughput(stream, rivals) {
  const input = { stream, count: quick ? 64_000 : 192_000 }
  const floor = await measure('floor', input)
  const memory = await measure('throughput', input)
  if (stream === 'burst')
    return { burstFloorPerSecond: floor, burstThroughputVsFloor: memory / floor }
  const stored = await measure('throughput', { ...input, stored: true })
  const figures = {
    floorPerSecond: floor,
    throughputPerSecond: memory,
    throughputVsFloor: memory / floor,
    sqliteVsMemory: stored / memory,
  }
  if (!rivals) return figures
  const nodeRed = await nodeRedRate({ host, ...input })
  return { ...figures, nodeRedVsFloor: nodeRed / floor, throughputVsNodeRed: memory / nodeRed }
}

const one = (figure, name, input) => async () => ({ [figure]: await measure(name, input) })
const held = 20_480

/** Each gives one or more figures. Baselines run beside what they are for, in every round. */
const parts = {
  throughput: () => throughput('flood', !quick),
  scaling: one('costAtTenTimesHeld', 'scaling', { shape: 'spread', held }),
  ...(!quick && {
    burst: () => throughput('burst'),
    swarm: one('swarmCostAtTenTimesHeld', 'scaling', { shape: 'swarm', held }),
    revisions: one('costAtTenTimesRevisions', 'scaling', { shape: 'revisions', held }),
    delay: () => measure('delay', { held: 100_000, count: 2_000 }),
    delayDuringWeek: one('delayDuringWeekP99Ms', 'delayUnderLoad', { kind: 'usgs', rounds: 6 }),
    delayDuringQuakeMl: one('delayDuringQuakeMlP99Ms', 'delayUnderLoad', {
      kind: 'quakeml',
      rounds: 4,
    }),
    bytesPerReport: one('bytesPerReport', 'bytesPerReport', { count: 96_000 }),
    bytesAlone: one('bytesPerReportAlone', 'bytesPerReport', { count: 96_000, alone: true }),
    bytesPerSource: one('bytesPerIdleSource', 'bytesPerSource', { count: 1_000 }),
    startAndStop: one('startAndStopAtTenTimesSources', 'startAndStop'),
    unchangedPoll: one('unchangedPollVsParse', 'unchangedPoll', { path: 'usgs/0', rounds: 15 }),
    restampedPoll: one('restampedPollVsParse', 'unchangedPoll', { path: 'restamped', rounds: 15 }),
  }),
}

const chosen = Object.entries(parts).filter(([name]) => new RegExp(only, 'i').test(name))
if (!quick && chosen.some(([name]) => name === 'throughput')) installNodeRed()
const samples = {}
const began = performance.now()
let rounds = 0
// A quick run on a slow machine makes fewer rounds, to keep within its time.
while (
  rounds < (quick ? 3 : 5) &&
  !(quick && rounds > 0 && ((performance.now() - began) / rounds) * (rounds + 1) > 33_000)
) {
  for (const [, part] of chosen) {
    for (const [figure, value] of Object.entries(await part())) (samples[figure] ??= []).push(value)
  }
  rounds += 1
}
feed.disconnect()

const rounded = (value) => Number(value.toPrecision(3))
const machine = `${cpus().length} x ${cpus()[0].model}, Node ${process.versions.node}`
const rows = Object.entries(samples).map(([figure, values]) => [
  figure,
  {
    median: rounded(median(values)),
    lowest: rounded(Math.min(...values)),
    highest: rounded(Math.max(...values)),
  },
])
if (json) {
  console.log(
    JSON.stringify({
      ...Object.fromEntries(rows.map(([figure, row]) => [figure, row.median])),
      rounds,
      machine,
    }),
  )
} else {
  console.table(Object.fromEntries(rows))
  console.log(`${rounds} rounds on ${machine}`)
}
