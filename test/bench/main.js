/** `npm run bench`. Its options and its method are in docs/performance.md. */
import { execFile, fork } from 'node:child_process'
import { once } from 'node:events'
import { cpus } from 'node:os'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs, promisify } from 'node:util'
import { REVISIONS } from './messages.js'
import { installNodeRed, keepNewest, runNodeRed, tellSubscribers } from './node-red.js'
import { median, quantile, scratchFolder } from './tools.js'

const SUBSCRIBERS = 10_000

const [flag, text] = [{ type: 'boolean' }, { type: 'string' }]
const { values: options } = parseArgs({
  options: { quick: flag, json: flag, only: text, rounds: text, profile: text },
})
const { quick, json, only = '', profile } = options
const beside = (name) => fileURLToPath(new URL(name, import.meta.url))
const runNode = (args) =>
  promisify(execFile)(process.execPath, args, { cwd: beside('.'), timeout: 300_000 })
const feed = fork(beside('feed.js'))
const host = `127.0.0.1:${(await once(feed, 'message'))[0]}`

/** @param name Like `intake.floor`: a file of `measures/`, and a measure in it. */
async function measure(name, input = {}) {
  const flags = profile ? ['--cpu-prof', `--cpu-prof-dir=${resolve(profile, name)}`] : []
  const args = ['--expose-gc', ...flags, 'measure.js', name, JSON.stringify({ host, ...input })]
  return JSON.parse((await runNode(args)).stdout)
}

async function throughput(stream, rivals) {
  const input = { stream, count: quick ? 64_000 : 192_000 }
  const floor = await measure('intake.floor', input)
  const memory = await measure('intake.throughput', input)
  if (stream === 'burst')
    return { burstFloorPerSecond: floor, burstThroughputVsFloor: memory / floor }
  const stored = await measure('intake.throughput', { ...input, stored: true })
  const figures = {
    floorPerSecond: floor,
    throughputPerSecond: memory,
    throughputVsFloor: memory / floor,
    sqliteVsMemory: stored / memory,
  }
  if (!rivals) return figures
  const { rate, kept } = await runNodeRed(keepNewest, { host, ...input })
  if (kept !== input.count / REVISIONS) throw new Error(`Node-RED kept ${kept} events`)
  return { ...figures, nodeRedVsFloor: rate / floor, throughputVsNodeRed: memory / rate }
}

async function rules() {
  const input = { host, stream: 'flood', count: 96_000 }
  const few = await measure('subscribers.throughput', { ...input, subscribers: 10 })
  const many = await measure('subscribers.throughput', { ...input, subscribers: SUBSCRIBERS })
  // The flow is slow and keeps an even pace, so a part of the messages will do.
  const count = 2_400
  const peer = await runNodeRed(tellSubscribers(SUBSCRIBERS), { ...input, count })
  const expected = (peer.kept * input.count) / count
  // It knows only the scale MMI, and so differs a little in Japan and Taiwan.
  if (!(Math.abs(many.told / expected - 1) < 0.2)) {
    throw new Error(`${many.told} subscribers were told, against ${expected} by Node-RED`)
  }
  return {
    withRulesPerSecond: many.rate,
    toldPerQuake: many.told / (input.count / REVISIONS),
    costAtThousandTimesRules: few.rate / many.rate,
    withRulesVsNodeRed: many.rate / peer.rate,
  }
}

async function restart() {
  const input = { folder: scratchFolder(), count: 100_000 }
  const intakeMs = await measure('restart.takeIn', input)
  const restartMs = await measure('restart.firstTold', input)
  return { restartMs, restartVsIntake: restartMs / intakeMs }
}

/** One process sees about a hundred warnings, which is too few for a p99. */
async function earlyWarning(figure, hook) {
  const delays = []
  while (delays.length < 300)
    delays.push(...(await measure('subscribers.earlyWarning', { documents: 8, hook })))
  return {
    [`${figure}MedianMs`]: median(delays),
    [`${figure}P99Ms`]: quantile(delays, 0.99),
    [`${figure}WorstMs`]: Math.max(...delays),
  }
}

async function loading() {
  const timeOf = async (code) => {
    const began = performance.now()
    await runNode(['--input-type=module', '--eval', code])
    return performance.now() - began
  }
  const [bare, loaded] = [[], []]
  for (let turn = 0; turn < 7; turn++) {
    bare.push(await timeOf('0'))
    loaded.push(await timeOf("import 'tremorline'; import 'tremorline/extensions'"))
  }
  return { loadingMs: median(loaded), loadingVsBareNode: median(loaded) / median(bare) }
}

const one = (figure, name, input) => async () => ({ [figure]: await measure(name, input) })
const held = 20_480

/** Each gives one or more figures. Baselines run beside what they are for, in every round. */
const parts = {
  throughput: () => throughput('flood', !quick),
  scaling: one('costAtTenTimesHeld', 'intake.scaling', { shape: 'spread', held }),
  ...(!quick && {
    burst: () => throughput('burst'),
    swarm: one('swarmCostAtTenTimesHeld', 'intake.scaling', { shape: 'swarm', held }),
    revisions: one('costAtTenTimesRevisions', 'intake.scaling', { shape: 'revisions', held }),
    delay: () => measure('intake.delay', { held: 100_000, count: 2_000 }),
    delayDuringWeek: one('delayDuringWeekP99Ms', 'intake.delayUnderLoad', {
      kind: 'usgs',
      rounds: 6,
    }),
    delayDuringQuakeMl: one('delayDuringQuakeMlP99Ms', 'intake.delayUnderLoad', {
      kind: 'quakeml',
      rounds: 4,
    }),
    bytesPerReport: one('bytesPerReport', 'intake.bytesPerReport', { count: 96_000 }),
    bytesAlone: one('bytesPerReportAlone', 'intake.bytesPerReport', { count: 96_000, alone: true }),
    bytesPerSource: one('bytesPerIdleSource', 'intake.bytesPerSource', { count: 1_000 }),
    startAndStop: one('startAndStopAtTenTimesSources', 'intake.startAndStop'),
    unchangedPoll: one('unchangedPollVsParse', 'intake.unchangedPoll', {
      path: 'usgs/0',
      rounds: 15,
    }),
    restampedPoll: one('restampedPollVsParse', 'intake.unchangedPoll', {
      path: 'restamped',
      rounds: 15,
    }),
    rules,
    fanOut: () => measure('subscribers.fanOut', { subscribers: SUBSCRIBERS }),
    idleRule: () => measure('subscribers.idleRule', { subscribers: SUBSCRIBERS }),
    earlyWarning: () => earlyWarning('earlyWarning', 'hook'),
    newConnection: () => earlyWarning('onNewConnection', 'hook/close'),
    answers: () => measure('answers.scaling', { held: 10_240 }),
    restart,
    loading,
  }),
}

const chosen = Object.entries(parts).filter(([name]) => new RegExp(only, 'i').test(name))
if (chosen.length === 0) throw new Error(`--only matches none of ${Object.keys(parts).join(', ')}`)
if (!quick && chosen.some(([name]) => ['throughput', 'rules'].includes(name))) installNodeRed()
const samples = {}
const began = performance.now()
let rounds = 0
// A quick run on a slow machine makes fewer rounds, to keep within its time.
while (
  rounds < Number(options.rounds ?? (quick ? 3 : 5)) &&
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
