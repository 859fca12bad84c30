import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { expect, onTestFinished } from 'vitest'
import { defineExtension, z } from '../../../extensions/sdk/index.ts'
import { natsCluster } from '../../../src/cluster/index.ts'
import { createRuntime } from '../../../src/index.ts'
import { report } from '../../support/feeds.js'
import { eventually } from './world.js'

export const dated = (id, fields) => report(id, { issuedAt: new Date().toISOString(), ...fields })

/** A feed that the test speaks through, to whichever node runs its source. A message hangs at an item `"stall"`. */
export function createFeed(id = 'lab') {
  const runs = new Set()
  const feed = {
    runs,
    started: 0,
    source: (made = (event) => event) =>
      defineExtension({
        id,
        description: 'A feed for tests',
        options: z.object({}),
        messages: { en: { name: 'Lab' }, ja: { name: '実験室' } },
        worker: () => ({
          async run(context) {
            feed.started += 1
            runs.add(context)
            context.heartbeat()
            await once(context.signal, 'abort')
            runs.delete(context)
          },
        }),
        *decode(message) {
          for (const item of JSON.parse(Buffer.from(message))) {
            if (item !== 'stall') yield item
            else for (;;) yield undefined
          }
        },
        generate: made,
      })({ heartbeatTimeoutMs: false }),
    run: () =>
      eventually(() => {
        expect(runs.size).toBe(1)
        return [...runs][0]
      }),
    send: async (...items) => (await feed.run()).receive(JSON.stringify(items)),
  }
  return feed
}

/** A node in this process, which has yet to be started. */
export function createNode({ url }, name, { cluster, notify, ...options } = {}) {
  const told = []
  const callback = notify === true ? (notification) => void told.push(notification) : notify
  const runtime = createRuntime({
    cluster: natsCluster({ nats: url, node: name, leaseMs: 3_000, ...cluster }),
    notify: callback ? [{ callback }] : [],
    ...options,
  })
  const errors = []
  const changes = []
  runtime.on('error', (error) => errors.push(error.message))
  runtime.on('change', (change) => changes.push(change))
  onTestFinished(() => runtime.stop())
  const groups = () => runtime.snapshot().groups
  const reports = () => groups().flatMap(({ units }) => units.flatMap((unit) => unit.reports))
  const titles = () => reports().map(({ title }) => title)
  return {
    runtime,
    errors,
    changes,
    told,
    groups,
    reports,
    expectTitles: (...expected) =>
      eventually(() => expect(titles().sort()).toEqual(expected.sort())),
  }
}

export async function startNode(...args) {
  const node = createNode(...args)
  await node.runtime.start()
  return node
}

/** A way to a NATS server that can be made to swallow all, as a broken network does. */
export async function createCable(nats) {
  const sockets = new Set()
  let isCut = false
  const server = createServer((near) => {
    const far = connect(Number(new URL(nats.url).port), '127.0.0.1')
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from)
      from.on('data', (data) => isCut || to.write(data))
      from.on('error', () => {}).on('close', () => to.destroy())
    }
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const drop = () => sockets.forEach((socket) => socket.destroy())
  onTestFinished(() => {
    server.close()
    drop()
  })
  return {
    url: `nats://127.0.0.1:${server.address().port}`,
    cut: () => (isCut = true),
    mend: () => {
      drop()
      isCut = false
    },
  }
}

export const streamOf = (nats) =>
  nats.manage(async ({ streams }) => (await streams.info('tremorline')).state)

/** Waits until all that is in the stream now has been trimmed away. */
export async function expectTrimmed(nats) {
  const { last_seq } = await streamOf(nats)
  await eventually(async () => expect((await streamOf(nats)).first_seq).toBeGreaterThan(last_seq))
}

/** Puts a message into the stream, as some other program might. */
export const publish = (nats, kind, data) =>
  nats.manage((manager) =>
    manager
      .jetstream()
      .publish(`tremorline.${kind}`, typeof data === 'string' ? data : JSON.stringify(data)),
  )
