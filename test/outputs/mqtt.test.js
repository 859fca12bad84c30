import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { expect, it, onTestFinished } from 'vitest'
import { describeMosquitto, startMosquitto } from '../support/mosquitto.js'
import { until } from '../support/runtime.js'
import { news, openOutboxes } from './support.js'

const login = { username: 'me', password: 'hunter2@' }

function sendTo(mqtt, ids = ['a1']) {
  const opened = openOutboxes()
  const outbox = opened.outboxes.of({ id: 'r', mqtt: { topic: 'alerts', ...mqtt } })
  for (const id of ids) outbox.add(news(id))
  return { ...opened, outbox }
}

describeMosquitto('the mqtt output', () => {
  it('logs in, and publishes each notification as JSON, in order', async () => {
    const broker = await startMosquitto({ login })
    const { messages } = await broker.listen()
    const { errors } = sendTo({ url: `mqtt://me:hunter2%40@${broker.host}` }, ['a1', 'a2'])
    await until(() => expect(messages).toHaveLength(2))
    expect(messages.map(({ topic, payload }) => [topic, JSON.parse(payload)])).toEqual([
      ['alerts', news('a1')],
      ['alerts', news('a2')],
    ])
    expect(errors).toEqual([])
  })

  it('keeps a notification while the broker is down', async () => {
    const broker = await startMosquitto()
    await broker.stop()
    const { outbox, errors, wake } = sendTo({ url: broker.url, retain: true })
    await until(() => expect(errors).toEqual([expect.stringContaining('ECONNREFUSED')]))
    await broker.start()
    await wake(1_000)
    await outbox.emptied()
    const { messages } = await broker.listen()
    await until(() => expect(messages).toMatchObject([{ topic: 'alerts', retain: true }]))
  })

  it.each([
    ['a wrong password', { password: 'hunter2-wrong' }],
    ['a topic that is denied', { topic: 'forbidden' }],
  ])('reports %s, and does not count it as delivered', async (_name, given) => {
    const broker = await startMosquitto({ login, acl: 'user me\ntopic alerts\n' })
    const { outbox, errors } = sendTo({ url: broker.url, ...login, ...given })
    await until(() => expect(errors).toEqual([expect.stringContaining('check the user name')]))
    expect([outbox.waiting, errors[0].includes('hunter2')]).toEqual([1, false])
  })

  it('falls back to MQTT 3.1.1 for a broker that refuses version 5', async () => {
    const broker = await startMosquitto()
    const { messages } = await broker.listen()
    const UNSUPPORTED_VERSION = Buffer.from([0x20, 2, 0, 1])
    const older = createServer(async (socket) => {
      socket.on('error', () => {})
      let hello = Buffer.alloc(0)
      while (hello.length < 9) {
        await once(socket, 'readable')
        hello = Buffer.concat([hello, socket.read()])
      }
      if (hello.includes('MQTT\x05')) return socket.end(UNSUPPORTED_VERSION)
      const real = connect(Number(new URL(broker.url).port), '127.0.0.1').on('error', () => {})
      real.write(hello)
      socket.pipe(real).pipe(socket)
    })
    await once(older.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void older.close())
    const { errors } = sendTo({ url: `mqtt://127.0.0.1:${older.address().port}` })
    await until(() => expect([errors, messages.length]).toEqual([[], 1]))
  })

  it('gives a frozen broker up at the deadline', async () => {
    const broker = await startMosquitto()
    broker.signal('SIGSTOP')
    const { outbox, errors, wake } = sendTo({ url: broker.url })
    await wake(30_000)
    await until(() => expect(errors).toEqual([expect.stringContaining('timed out')]))
    broker.signal('SIGCONT')
    await wake(1_000)
    await outbox.emptied()
    expect(errors).toHaveLength(1)
  })
})
