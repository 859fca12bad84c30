/** The measures of taking messages in, with no rule and no query. */
import { EventEmitter } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import { defineExtension, httpPull } from 'tremorline/extension'
import { emsc, fdsn, reports, usgs } from 'tremorline/extensions'
import { sqliteStore } from 'tremorline/sqlite'
import { WebSocket } from 'ws'
import {
  emscMessage,
  originOf,
  QUAKEML_EVENTS,
  REVISIONS,
  usgsWeek,
  WEEK_EVENTS,
} from '../messages.js'
import {
  checkGroups,
  collectGarbage,
  cpuMs,
  fill,
  heapBytes,
  median,
  msSince,
  quantile,
  rateOf,
  reportsReach,
  scratchFolder,
  started,
} from '../tools.js'

/** Rewrites the fields of an EMSC message. */
const rewritten = (fields) => (n) => {
  const message = JSON.parse(emscMessage(n))
  Object.assign(message.data.properties, fields(n, message.data.properties))
  return JSON.stringify(message)
}

const at = (ms) => new Date(originOf(0).time + ms).toISOString()
const shapes = {
  spread: emscMessage,
  // A quake every ten seconds, all within a few kilometres.
  swarm: rewritten((n, { unid }) => ({
    lat: 37.5 + (n % 7) / 200,
    lon: 137.2,
    time: at(Number(unid.slice(9)) * 10_000),
  })),
  revisions: rewritten((n) => ({
    unid: 'one',
    lat: 37.5 + (n % 7) / 200,
    lon: 137.2,
    time: at(0),
    lastupdate: at(n * 1000),
  })),
}

export default {
  floor: ({ host, stream, count }) =>
    rateOf(count, (tick) =>
      new WebSocket(`ws://${host}/${stream}/${count}`).on('message', (bytes) =>
        tick(JSON.parse(bytes)),
      ),
    ),

  async throughput({ host, stream, count, stored }) {
    const runtime = await started({ store: stored ? sqliteStore(scratchFolder()) : undefined })
    runtime.add(emsc({ url: `ws://${host}/${stream}/${count}` }))
    const rate = await rateOf(count, (tick) =>
      runtime.on('report', ({ previous }) => previous ?? tick()),
    )
    checkGroups(runtime, count / REVISIONS, REVISIONS)
    await runtime.stop()
    return rate
  },

  /** The p99 of the delay to a listener: from the frame's arrival, and from its sending. */
  async delay({ host, held, count }) {
    const runtime = await started()
    await fill(runtime, 0, held)
    const arrivals = []
    WebSocket.prototype.emit = function (name, ...values) {
      if (name === 'message') arrivals.push(process.hrtime.bigint())
      return EventEmitter.prototype.emit.call(this, name, ...values)
    }
    const [added, whole] = [[], []]
    runtime.add(emsc({ url: `ws://${host}/paced/100` }))
    await reportsReach(runtime, count, ({ location }) => {
      added.push(msSince(arrivals.shift()))
      return whole.push(msSince(location))
    })
    checkGroups(runtime, held / REVISIONS, REVISIONS, { source: ['by-hand'] })
    return { addedDelayP99Ms: quantile(added, 0.99), wholeDelayP99Ms: quantile(whole, 0.99) }
  },

  /** The p99 of the delay from sending to a listener, while a large document is being taken in. */
  async delayUnderLoad({ host, kind, rounds }) {
    const [extension, events] = kind === 'usgs' ? [usgs, WEEK_EVENTS] : [fdsn, QUAKEML_EVENTS]
    const urls = Array.from({ length: rounds }, (_, edition) => `http://${host}/${kind}/${edition}`)
    for (const url of urls) await (await fetch(url)).arrayBuffer()
    // A process loads its HTTP client once, at its first poll, and that is not what is measured here.
    const sources = [
      emsc({ url: `ws://${host}/paced/500` }),
      reports({ url: `http://${host}/empty` }),
    ]
    const runtime = await started({ sources })
    await reportsReach(runtime, 100)
    const delays = []
    const ids = urls.map((_, n) => `large-${n}`)
    for (const [n, id] of ids.entries()) {
      const off = runtime.on(
        'report',
        ({ report, previous }) =>
          report.source === 'emsc' && !previous && delays.push(msSince(report.location)),
      )
      runtime.add(extension({ id, url: urls[n] }))
      await reportsReach(runtime, events, ({ source }) => source === id)
      await setTimeout(5)
      off()
      runtime.remove(id)
    }
    checkGroups(runtime, rounds * events, 1, { source: ids })
    return quantile(delays, 0.99)
  },

  /** The time for a report with ten times as many held, over that for one with `held`. */
  async scaling({ shape, held }) {
    const runtime = await started()
    const batch = 1_024
    const costAt = async (from) => {
      // Or one side might fall within a full collection, and the other not.
      await collectGarbage()
      await setTimeout(200)
      const times = []
      for (let first = from; first < from + 8 * batch; first += batch) {
        const made = Array.from({ length: batch }, (_, n) => Buffer.from(shapes[shape](first + n)))
        const began = performance.now()
        await fill(runtime, 0, batch, (n) => made[n])
        times.push(performance.now() - began)
      }
      return median(times)
    }
    await fill(runtime, 0, held - 4 * batch, shapes[shape])
    const few = await costAt(held - 4 * batch)
    await fill(runtime, held + 4 * batch, 10 * held - 4 * batch, shapes[shape])
    const many = await costAt(10 * held - 4 * batch)
    const total = 10 * held + 4 * batch
    checkGroups(runtime, ...(shape === 'revisions' ? [1, total] : [total / REVISIONS, REVISIONS]))
    return many / few
  },

  /** A report that is alone in its group bears all of the group's cost. */
  async bytesPerReport({ count, alone }) {
    const messageOf = (n) => emscMessage(alone ? Math.floor(n / 8) * 8 * REVISIONS + (n % 8) : n)
    const revisions = alone ? 1 : REVISIONS
    const runtime = await started({ keepEvents: false })
    await fill(runtime, 0, 2_048, messageOf)
    const before = await heapBytes()
    await fill(runtime, 2_048, 2_048 + count, messageOf)
    const bytes = ((await heapBytes()) - before) / count
    checkGroups(runtime, (2_048 + count) / revisions, revisions)
    return bytes
  },

  /** A polled source that has had its first answer and waits for its next poll. */
  async bytesPerSource({ host, count }) {
    const runtime = await started()
    const add = async (from, to) => {
      for (let n = from; n < to; n++)
        runtime.add(reports({ id: `s${n}`, url: `http://${host}/empty`, defaultPeriodMs: 600_000 }))
      while (!runtime.sources().every(({ healthy }) => healthy)) await setTimeout(50)
      await setTimeout(200)
      return heapBytes()
    }
    const before = await add(0, 100)
    return ((await add(100, 100 + count)) - before) / count
  },

  async startAndStop() {
    const worker = () => ({ run: ({ heartbeat, sleep }) => (heartbeat(), sleep(60_000)) })
    const idle = defineExtension({ ...reports.extension, worker })
    const timeFor = async (count) => {
      await collectGarbage()
      const began = performance.now()
      const runtime = await started({
        sources: Array.from({ length: count }, (_, n) => idle({ id: `s${n}` })),
      })
      await setTimeout(0)
      const connected = runtime.sources().filter(({ healthy }) => healthy).length
      await runtime.stop()
      if (connected !== count) throw new Error(`only ${connected} of ${count} sources started`)
      return performance.now() - began
    }
    const few = []
    for (let round = 0; round < 5; round++) few.push(await timeFor(1_000))
    return (await timeFor(10_000)) / median(few.slice(2))
  },

  /** The processor time of a whole poll, download included, over that of `JSON.parse`. */
  async unchangedPoll({ host, path, rounds }) {
    const text = usgsWeek(0)
    const ratios = []
    const runtime = await started()
    await new Promise((resolve) => {
      let began = cpuMs()
      const sleep = async () => {
        const pollMs = cpuMs() - began
        began = cpuMs()
        JSON.parse(text)
        if (ratios.push(pollMs / (cpuMs() - began)) === rounds + 3)
          await new Promise(() => resolve())
        began = cpuMs()
      }
      const worker = () => ({
        run: (context) => httpPull({ url: `http://${host}/${path}` }).run({ ...context, sleep }),
      })
      runtime.add(defineExtension({ ...usgs.extension, worker })())
    })
    checkGroups(runtime, WEEK_EVENTS, 1)
    return median(ratios.slice(3))
  },
}
