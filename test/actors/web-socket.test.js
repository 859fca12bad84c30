import { once } from 'node:events'
import { createServer } from 'node:net'
import { describe, expect, it, onTestFinished } from 'vitest'
import { reports } from '../../extensions/index.ts'
import { defineExtension, webSocket } from '../../extensions/sdk/index.ts'
import { report } from '../support/feeds.js'
import { run, until } from '../support/runtime.js'
import { serveSocket } from '../support/servers.js'

const listening = (options) =>
  defineExtension({ ...reports.extension, worker: () => webSocket(options) })()
const connected = (source) => until(() => expect(source.status().state).toBe('connected'))

describe('webSocket', () => {
  it('sends its messages and fills the gap after each connect', async () => {
    const server = await serveSocket()
    const gaps = []
    const backfill = async (_, since) => void gaps.push(since)
    const source = await run([listening({ url: server.url, sendOnOpen: ['hello'], backfill })])
    await until(() => expect(server.received).toEqual(['hello']))
    server.drop()
    await source.wake(1000)
    await until(() => expect(server.received).toEqual(['hello', 'hello']))
    expect(gaps).toEqual([undefined, Date.parse('2030-01-01T00:00:00Z')])
  })

  it('says why the server closed the socket, and says goodbye itself', async () => {
    const codes = []
    const server = await serveSocket((socket, count) => {
      socket.on('close', (code) => codes.push(code))
      if (count === 1) socket.close(1013, 'too many clients')
    })
    const source = await run([reports({ url: server.url })])
    await source.wake(1000)
    expect(source.errors[0].message).toContain('closed with code 1013 (too many clients)')
    await connected(source)
    await source.runtime.stop()
    await until(() => expect(codes).toEqual([1013, 1001]))
  })

  it('tries a failed backfill again, while live messages go on', async () => {
    const server = await serveSocket()
    let tries = 0
    const backfill = async () => ++tries > 1
    const source = await run([listening({ url: server.url, backfill, pingIntervalMs: 500_000 })])
    await connected(source)
    server.send(report('live'))
    await until(() => expect(source.added()).toHaveLength(1))
    source.clock.advance(60_000)
    await until(() => expect(tries).toBe(2))
  })

  it('stays connected on pongs alone, and gives up a link that answers none', async () => {
    const [alive, dead] = [
      await serveSocket(),
      await serveSocket(undefined, undefined, { autoPong: false }),
    ]
    const source = await run([reports({ url: alive.url }), reports({ id: 'dead', url: dead.url })])
    await until(() => expect(source.runtime.sources().every(({ healthy }) => healthy)).toBe(true))
    source.clock.advance(15_000)
    await until(() => expect(source.status().heardAt).toBe('2030-01-01T00:00:15.000Z'))
    source.clock.advance(15_000)
    await until(() => expect(source.status(1).state).toBe('backoff'))
    expect([source.status().state, source.status(1).lastError.message]).toEqual([
      'connected',
      `${dead.url}/: no answer to a ping`,
    ])
  })

  it('has a deadline for connecting, and then tries a mirror', async () => {
    const mute = createServer((link) => link.resume()).listen(0, '127.0.0.1')
    await once(mute, 'listening')
    onTestFinished(() => void mute.close())
    const asked = once(mute, 'connection')
    const mirror = await serveSocket()
    const source = await run([
      reports({
        url: `ws://127.0.0.1:${mute.address().port}`,
        mirrors: [mirror.url],
        deadline: 4321,
      }),
    ])
    await asked
    await source.wake(4321)
    await connected(source)
    expect(mirror.connections()).toBe(1)
  })

  it('handles messages in order, and holds a flood back at the sender', async () => {
    const server = await serveSocket()
    const handled = []
    let open
    const gate = new Promise((resolve) => (open = resolve))
    const onMessage = (message) => gate.then(() => handled.push(Number(String(message))))
    await connected(await run([listening({ url: server.url, onMessage })]))
    const count = 600
    for (let n = 0; n < count; n++) server.send(String(n).padEnd(100_000))
    const [socket] = server.sockets.clients
    let before
    await until(() => expect(before).toBe((before = socket.bufferedAmount)))
    expect(socket.bufferedAmount).toBeGreaterThan(30_000_000)
    open()
    await until(() => expect(handled).toEqual(Array.from({ length: count }, (_, n) => n)))
  })

  it('loses no message that came before a close', async () => {
    const server = await serveSocket((socket) => {
      for (const id of ['a', 'b', 'c']) socket.send(JSON.stringify(report(id)))
      socket.close(1001)
    })
    const { added, status } = await run([reports({ url: server.url })])
    await until(() => expect(status().state).toBe('backoff'))
    expect([added().length, status().lastError.message]).toEqual([
      3,
      `${server.url}/: closed with code 1001`,
    ])
  })

  it('sets a bad frame aside, and reconnects after one that is over the cap', async () => {
    const server = await serveSocket()
    const source = await run([reports({ url: server.url, maxBytes: 1000 })])
    await connected(source)
    server.send(Buffer.from([0xc3, 0x28, 0xff]))
    server.send(report('a'))
    await until(() => expect(source.added()).toHaveLength(1))
    server.send(' '.repeat(1001))
    await source.wake(1000)
    await until(() => expect(server.connections()).toBe(2))
    expect(source.errors[0].reason).toContain('not valid UTF-8')
    expect(source.errors[1].reason).toContain('over the limit of 1000 bytes')
  })

  it('backs off ever longer from a server that accepts and then drops', async () => {
    const server = await serveSocket((socket) => socket.terminate())
    const { wake } = await run([reports({ url: server.url })])
    for (const waitMs of [1000, 2000, 4000, 8000, 16_000]) await wake(waitMs)
    await until(() => expect(server.connections()).toBe(6))
  })
})
