import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { OutboxQueue } from '../../src/outputs/queue.ts'
import { until } from '../support/runtime.js'
import { serve } from '../support/servers.js'
import { graveWarning, news, openOutboxes, settle } from './support.js'

const DAY = 86_400_000
const idsOf = ({ requests }) => requests.map(({ headers }) => headers['webhook-id'])
const hook = ({ url }) => ({ id: 'hook', webhook: { url: `${url}/hunter2` } })

function drain(notifications) {
  const queue = new OutboxQueue([])
  for (const each of notifications) queue.push(each)
  const sent = []
  for (let entry = queue.next(); entry; entry = queue.next()) {
    sent.push(entry.notification.id)
    queue.remove(entry)
  }
  return sent
}

describe('the order of sending', () => {
  it('is grave warnings, other urgent news, and then the rest', () => {
    const advisory = news('b1', { urgent: true, severity: 0.5 })
    expect(drain([news('a1'), advisory, news('c1'), graveWarning('d1')]).join()).toBe('d1,b1,a1,c1')
  })

  it('holds within a group, also one that has merged or split meanwhile', () => {
    const merged = { id: 'x', aliases: ['b'], units: [] }
    const split = { id: 'y', aliases: [], units: [{ id: 'unit-b', aliases: [] }] }
    for (const group of [merged, split]) {
      expect(drain([news('a1'), news('b1'), graveWarning('w1', { group })]).join()).toBe('b1,w1,a1')
    }
  })

  it('never puts an earlier lifting after a new warning of that hazard', () => {
    const lifted = news('b1', { kind: 'lifted', hazard: 'tsunami', urgent: true })
    expect(drain([news('a1'), lifted, graveWarning('c1')]).join()).toBe('b1,c1,a1')
  })

  it('loses nothing and keeps each group in order, whatever is urgent', () => {
    const item = fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.boolean(), fc.constantFrom(0, 1))
    const property = fc.property(fc.array(item, { maxLength: 12 }), (items) => {
      const queued = items.map(([group, urgent, severity], n) =>
        news(`${group}${n}`, { urgent, severity }),
      )
      const byGroup = (ids) => ids.toSorted((a, b) => a[0].localeCompare(b[0]))
      expect(byGroup(drain(queued))).toEqual(byGroup(queued.map(({ id }) => id)))
    })
    fc.assert(property, { seed: 16 })
  })
})

describe('an outbox', () => {
  it('sends nothing before it is stored, and then has no timer left', async () => {
    let commit
    const sent = []
    const { outboxes, stored, clock } = openOutboxes({
      saved: () => new Promise((resolve) => (commit = resolve)),
    })
    const outbox = outboxes.of({ id: 'r', callback: ({ id }) => sent.push(id) })
    for (const id of ['a1', 'a1']) outbox.add(news(id))
    await settle()
    expect([sent, [...stored]]).toEqual([
      [],
      [['outbox r a1', { place: 1, notification: news('a1') }]],
    ])
    commit()
    outbox.add(news('b1'))
    await settle()
    expect(sent).toEqual(['a1'])
    commit()
    await outbox.emptied()
    expect([sent, stored.size, clock.pending]).toEqual([['a1', 'b1'], 0, []])
  })

  it('tries a grave warning at once while small news is backing off', async () => {
    let isSpent = true
    const server = await serve(() => (isSpent ? { status: 429 } : 'ok'))
    const { outboxes, wake, clock } = openOutboxes()
    const outbox = outboxes.of(hook(server))
    for (const id of ['a1', 'b1']) outbox.add(news(id))
    await wake(1_000)
    await until(() => expect(clock.pending).toEqual([2_000]))
    isSpent = false
    outbox.add(graveWarning('w1'))
    await outbox.emptied()
    expect(idsOf(server)).toEqual(['a1', 'a1', 'w1', 'a1', 'b1'])
  })

  it('tries a grave warning at once that came during a failing attempt', async () => {
    const { outboxes } = openOutboxes()
    const tried = []
    const callback = ({ id }) => {
      if (tried.push(id) > 1) return
      outbox.add(graveWarning('w1'))
      throw new Error('busy')
    }
    const outbox = outboxes.of({ id: 'r', callback })
    outbox.add(news('a1'))
    await outbox.emptied()
    expect(tried).toEqual(['a1', 'w1', 'a1'])
  })

  it.each([
    ['webhook', 410],
    ['discord', 404],
    ['slack', 404],
  ])(
    'for %s is suspended at %i with one error, and sends all once mended',
    async (kind, status) => {
      const [gone, sound] = [await serve(() => ({ status })), await serve(() => 'ok')]
      const { outboxes, errors, clock, stored } = openOutboxes()
      const outbox = outboxes.of({ id: 'r', [kind]: { url: `${gone.url}/hunter2` } })
      outbox.add(news('a1'))
      await outboxes.emptied()
      outbox.add(graveWarning('w1'))
      clock.advance(3 * DAY - 1)
      await settle()
      expect([gone.requests.length, outboxes.suspended, outboxes.waiting]).toEqual([1, ['r'], 2])
      expect(errors).toEqual([
        expect.stringMatching(`^r: ${gone.host} answered ${status} .*suspended`),
      ])
      expect(errors[0]).not.toContain('hunter2')

      outboxes.close('r')
      outboxes.resume({ id: 'r', webhook: { url: sound.url } })
      await outboxes.emptied()
      expect([idsOf(sound), outboxes.suspended, stored.size]).toEqual([['w1', 'a1'], [], 0])
    },
  )

  it('keeps what a mistyped URL did not take over a restart', async () => {
    const [wrong, right] = [await serve(() => ({ status: 404 })), await serve(() => 'ok')]
    const before = openOutboxes()
    for (const id of ['a1', 'a2']) before.outboxes.of(hook(wrong)).add(news(id))
    for (const waitMs of [1_000, 2_000, 4_000]) await before.wake(waitMs)
    before.stop()
    expect(before.clock.pending).toEqual([])

    const { outboxes } = openOutboxes({ stored: before.stored })
    outboxes.resume(hook(right))
    await outboxes.emptied()
    expect(idsOf(right)).toEqual(['a1', 'a2'])
  })

  it('lets the event loop turn while it works off a long queue', async () => {
    let sent = 0
    const outbox = openOutboxes().outboxes.of({ id: 'r', callback: () => (sent += 1) })
    for (let n = 0; n < 500; n++) outbox.add(news(`a${n}`))
    await new Promise(setImmediate)
    expect(sent).toBeLessThan(500)
    await outbox.emptied()
    expect(sent).toBe(500)
  })

  it('makes room by dropping small news, never a warning', () => {
    const { outboxes, errors, stored } = openOutboxes()
    const outbox = outboxes.of({ id: 'r', callback: () => {} })
    outbox.add(graveWarning('w1'))
    for (let n = 0; n < 10_000; n++) outbox.add(news(`a${n}`))
    expect([outbox.waiting, stored.has('outbox r w1')]).toEqual([10_000, true])
    expect(errors).toEqual(['r: over 10000 are waiting; dropped "a0"'])
  })
})

describe('connections', () => {
  const connectionsTo = ({ server }) => {
    const sockets = []
    server.on('connection', (socket) => sockets.push(socket))
    return { sockets, open: () => sockets.filter(({ closed }) => !closed).length }
  }
  const deliver = async (outboxes, rule, id) => {
    outboxes.of(rule).add(news(id))
    await outboxes.emptied()
  }

  it('are shared by the rules on one receiver, and closed at a stop', async () => {
    const server = await serve(() => 'ok')
    const { sockets, open } = connectionsTo(server)
    const { outboxes, stop } = openOutboxes()
    for (const id of ['a1', 'b1', 'c1']) await deliver(outboxes, { ...hook(server), id }, id)
    expect([idsOf(server), sockets.length]).toEqual([['a1', 'b1', 'c1'], 1])
    stop()
    await until(() => expect(open()).toBe(0), 3_000)
  })

  it('cost no backoff when the receiver hangs up on one that is used again', async () => {
    let hangUps = 0
    const server = await serve((_, { socket }) => (hangUps-- > 0 ? void socket.destroy() : 'ok'))
    const { outboxes, errors, clock } = openOutboxes()
    await deliver(outboxes, hook(server), 'a1')
    hangUps = 1
    await deliver(outboxes, hook(server), 'b1')
    expect([idsOf(server), errors]).toEqual([['a1', 'b1', 'b1'], []])

    hangUps = 2
    outboxes.of(hook(server)).add(news('c1'))
    await until(() => expect(clock.pending).toEqual([1_000]))
    expect([idsOf(server).slice(3), errors.length]).toEqual([['c1', 'c1'], 1])
  })

  it('do not wait for an answer that never ends', async () => {
    const server = await serve((_, response) => void response.writeHead(200).write('…'))
    const { outboxes, errors } = openOutboxes()
    for (const id of ['a1', 'b1']) await deliver(outboxes, hook(server), id)
    expect([idsOf(server), errors]).toEqual([['a1', 'b1'], []])
  })

  it('stay open for at most 64 receivers', async () => {
    const servers = await Promise.all(Array.from({ length: 70 }, () => serve(() => 'ok')))
    const counts = servers.map(connectionsTo)
    const { outboxes } = openOutboxes()
    for (const server of servers) outboxes.of({ ...hook(server), id: server.host }).add(news('a1'))
    await outboxes.emptied()
    const open = () => counts.filter((each) => each.open() > 0).length
    await until(() => expect(open()).toBeLessThanOrEqual(64), 2_000)
  })
})

describe('many outboxes', () => {
  it('send 64 at a time to one receiver, warnings first, and hold up no other receiver', async () => {
    const server = await serve(() => 'ok')
    const { outboxes } = openOutboxes()
    const started = []
    const callback = ({ id }) => new Promise((finish) => started.push({ id, finish }))
    for (let n = 0; n < 100; n++) outboxes.of({ id: `r${n}`, callback }).add(news('a1'))
    await settle()
    outboxes.of({ id: 'r99', callback }).add(graveWarning('w1'))
    outboxes.of(hook(server)).add(news('b1'))
    await outboxes.of(hook(server)).emptied()
    expect(started).toHaveLength(64)
    started[0].finish()
    await settle()
    expect(started.slice(64).map(({ id }) => id)).toEqual(['w1'])
  })

  it('show an inspector 20 actors, and nothing of their URLs or texts', async () => {
    const server = await serve(() => ({ status: 503 }))
    const seen = []
    const { outboxes, errors } = openOutboxes({ inspect: (event) => seen.push(event) })
    for (let n = 0; n < 25; n++) {
      outboxes.of({ ...hook(server), id: `r${n}` }).add(news('a1', { title: 'hunter2' }))
    }
    await until(() => expect(errors).toHaveLength(25))
    const names = new Set(seen.map(({ actorRef }) => actorRef.id))
    expect([...names].filter((name) => name.startsWith('outbox '))).toHaveLength(20)
    const shown = JSON.stringify(seen.map(({ event, snapshot }) => [event, snapshot]))
    expect(shown).toContain('backingOff')
    expect(shown).not.toContain('hunter2')
  })
})
