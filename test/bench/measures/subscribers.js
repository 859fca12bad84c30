/** The measures of telling subscribers, each of whom has a place and a rule on it. */
import { setTimeout as sleep } from 'node:timers/promises'
import { emsc, fdsn, wolfx } from 'tremorline/extensions'
import { serve } from 'tremorline/server'
import { sqliteStore } from 'tremorline/sqlite'
import { WebSocket } from 'ws'
import { homeOf, QUAKEML_EVENTS, REVISIONS, TOKYO, tokyoQuake } from '../messages.js'
import {
  checkGroups,
  collectGarbage,
  cpuMs,
  fedBy,
  heapBytes,
  msSince,
  rateOf,
  reportsReach,
  scratchFolder,
  started,
} from '../tools.js'

/** Adds subscribers one by one, as an app would. */
function subscribe(runtime, from, to, placeOf, ruleOf) {
  for (let n = from; n < to; n++) {
    const name = `user-${n}`
    runtime.addPlace(name, placeOf(n))
    runtime.addRule({ name, when: { at: name }, ...ruleOf(n) })
  }
}

/** Within some 50 km of Tokyo. */
function nearTokyo(n) {
  const { lat, lon } = homeOf(n)
  return { ...TOKYO, lat: TOKYO.lat + lat / 150, lon: TOKYO.lon + lon / 400 }
}

const ownWebhook = (host) => (n) => ({ webhook: { url: `http://${host}/hook/${n}` } })

/** A store that calls back after each commit, with how many notifications it queued and removed. */
function watchedStore(onCommit) {
  const store = sqliteStore(scratchFolder())
  const commit = (batch) => {
    store.commit(batch)
    const outbox = batch.records.filter(({ key }) => key.startsWith('outbox '))
    const queued = outbox.filter(({ value }) => value !== undefined).length
    onCommit(queued, outbox.length - queued)
  }
  return { ...store, commit }
}

export default {
  /** Messages a second when subscribers and quakes are all over the world, so that few are concerned. */
  async throughput({ host, stream, count, subscribers }) {
    const runtime = await started()
    let told = 0
    const callback = ({ kind }) => void (told += Number(kind === 'new'))
    // The feed's quakes are dated from 2020 on, and all of them are to be news.
    subscribe(runtime, 0, subscribers, homeOf, () => ({ callback, recentMs: Date.now() }))
    await collectGarbage()
    runtime.add(emsc({ url: `ws://${host}/${stream}/${count}` }))
    const rate = await rateOf(count, (tick) =>
      runtime.on('report', ({ previous }) => previous ?? tick()),
    )
    await sleep(200)
    checkGroups(runtime, count / REVISIONS, REVISIONS)
    return { rate, told }
  },

  /** One quake that concerns everybody. It is the process's first, so no code has been warmed up. */
  async fanOut({ host, subscribers }) {
    const figures = {}
    let [queued, delivered, began, cpuBegan, finish] = [0, 0]
    const store = watchedStore((added, removed) => {
      if ((queued += added) === subscribers) {
        figures.fanOutStoredMs ??= performance.now() - began
        figures.fanOutStoredProcessorMs ??= cpuMs() - cpuBegan
      }
      if ((delivered += removed) === subscribers) finish()
    })
    const runtime = await started({ store })
    const { receive } = await fedBy(runtime, emsc)
    subscribe(runtime, 0, subscribers, nearTokyo, ownWebhook(host))
    await sleep(500)
    await collectGarbage()
    ;[began, cpuBegan] = [performance.now(), cpuMs()]
    await new Promise((resolve) => {
      finish = resolve
      void receive(tokyoQuake())
    })
    if (queued !== subscribers) throw new Error(`${queued} notifications were stored`)
    return { ...figures, fanOutDeliveredMs: performance.now() - began }
  },

  async idleRule({ host, subscribers }) {
    const timers = new Set()
    const clock = {
      now: Date.now,
      setTimeout(run, ms) {
        const timer = setTimeout(() => (timers.delete(timer), run()), Math.min(ms, 2 ** 31 - 1))
        timers.add(timer)
        return timer
      },
      clearTimeout: (timer) => (timers.delete(timer), clearTimeout(timer)),
    }
    const runtime = await started({ clock, store: sqliteStore(scratchFolder()) })
    const placeOf = (n) => ({ ...nearTokyo(n), areas: ['jma.region:350', 'jma.coast:312'] })
    const add = async (from, to) => {
      subscribe(runtime, from, to, placeOf, ownWebhook(host))
      await sleep(1_500)
      return { bytes: await heapBytes(), timers: timers.size }
    }
    const [before, after] = [await add(0, 100), await add(100, 100 + subscribers)]
    return {
      bytesPerIdleRule: (after.bytes - before.bytes) / subscribers,
      timersOfIdleRules: after.timers - before.timers,
    }
  },

  /** The delays from the sending of early warnings to the arrival of their webhook calls, both in the feed's process. */
  async earlyWarning({ host, documents, hook = 'hook' }) {
    const urls = Array.from({ length: documents }, (_, n) => `http://${host}/quakeml/${n}`)
    for (const url of urls) await (await fetch(url)).arrayBuffer()
    const runtime = await started({
      store: sqliteStore(scratchFolder()),
      // Hundreds of quakes at once would make the answer for `home` unlike any real one, so the API is asked about `away`.
      places: {
        home: { ...TOKYO, areas: ['jma.region:350'] },
        away: { lat: 34.69, lon: 135.5, areas: ['jma.region:520'] },
      },
      notify: [{ when: { at: 'home' }, webhook: { url: `http://${host}/${hook}` } }],
      sources: [wolfx({ url: `ws://${host}/warnings/20` })],
    })
    const { port } = new URL((await serve(runtime, { port: 0 })).url)
    const statuses = new Set()
    new WebSocket(`ws://${host}/poll/${port}`).on('message', (code) => statuses.add(String(code)))
    await reportsReach(runtime, 10)

    const began = process.hrtime.bigint()
    const ids = urls.map((_, n) => `large-${n}`)
    for (const [n, id] of ids.entries()) {
      runtime.add(fdsn({ id, url: urls[n] }))
      await reportsReach(runtime, QUAKEML_EVENTS, ({ source }) => source === id)
      runtime.remove(id)
    }
    const ended = process.hrtime.bigint()

    let during
    do {
      await sleep(500)
      if (msSince(ended) > 30_000) throw new Error('a warning was not delivered')
      const warnings = await (await fetch(`http://${host}/warnings`)).json()
      during = warnings.filter(({ sent }) => BigInt(sent) > began && BigInt(sent) < ended)
    } while (during.some(({ arrived }) => !arrived))
    if ([...statuses].join() !== '200') throw new Error(`the API answered ${[...statuses].join()}`)
    checkGroups(runtime, documents * QUAKEML_EVENTS, 1, { source: ids })
    return during.map(({ sent, arrived }) => Number(BigInt(arrived) - BigInt(sent)) / 1e6)
  },
}
