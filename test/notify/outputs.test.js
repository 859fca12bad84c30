import { createHmac } from 'node:crypto'
import { describe, expect, it } from 'vitest'
import { lifting, warning } from '../support/feeds.js'
import { run, steered, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'

const LOUD =
  '@everyone <!channel> <@U1> **bold** [a](https://example.org)\r\nX-Evil: 1 \u001b[2J\u202e'

async function deliver(
  output,
  reports = [warning('w', 1, { title: LOUD, location: `# ${LOUD}`.repeat(200) })],
  answer = () => 'ok',
) {
  const server = await serve(answer)
  const lab = steered()
  const running = await run([lab.source], { notify: [output(server.url)] })
  for (const each of reports) await lab.send(each)
  await until(() => expect(server.requests).not.toEqual([]))
  return {
    ...running,
    ...server,
    request: server.requests[0],
    body: JSON.parse(server.requests[0].body),
  }
}

describe('outputs', () => {
  it('a webhook is signed as Standard Webhooks lays down', async () => {
    const key = Buffer.from('a key of twenty-four b..')
    const { request, body } = await deliver((url) => ({
      webhook: { url, secret: `whsec_${key.toString('base64')}` },
    }))
    const {
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': signature,
    } = request.headers
    expect(signature).toBe(
      `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${request.body}`).digest('base64')}`,
    )
    expect(timestamp).toBe('1893456000')
    expect(body).toMatchObject({
      type: 'group.new',
      data: { id, group: { ongoing: true }, report: { title: LOUD } },
    })
  })

  it('ntfy gets no feed text in a header, and no more than it takes', async () => {
    const { request, body } = await deliver((url) => ({
      ntfy: { url: `${url}/sub/alerts`, token: 'tk_1' },
    }))
    expect([request.url, request.headers.authorization, body.topic]).toEqual([
      '/sub/',
      'Bearer tk_1',
      'alerts',
    ])
    expect(JSON.stringify(request.headers)).not.toMatch(/everyone|evil/i)
    expect(body.title).not.toMatch(/\p{Cc}|\p{Cf}/u)
    expect(Buffer.byteLength(body.message)).toBeLessThanOrEqual(4096)
  })

  it('in Discord, feed text can neither mention nor format', async () => {
    const { body } = await deliver((url) => ({ discord: { url } }))
    expect(body.allowed_mentions).toEqual({ parse: [] })
    expect(body.content.length).toBeLessThanOrEqual(2000)
    expect(body.content.replace(/\\./g, '').replace(/^\*\*(.*)\*\*/, '$1')).not.toMatch(
      /[*<[#]|@everyone/,
    )
  })

  it('in Slack, feed text can neither mention nor format', async () => {
    const { request, body } = await deliver((url) => ({ slack: { url } }))
    expect(request.body).not.toMatch(/[<>]/)
    expect([body.mrkdwn, ...body.blocks.map(({ text }) => text.type)]).toEqual([
      false,
      'plain_text',
      'plain_text',
    ])
    expect(body.blocks[1].text.text.length).toBeLessThanOrEqual(3000)
  })
})

describe('the outbox', () => {
  const webhook = (url) => ({ name: 'hook', webhook: { url: `${url}/hunter2?key=hunter2` } })

  it('retries under one id with backoff and Retry-After, and lets no lifting overtake its warning', async () => {
    const answers = [
      { status: 503 },
      { status: 500 },
      { status: 429, headers: { 'retry-after': '77' } },
    ]
    const { wake, requests, errors } = await deliver(
      webhook,
      [warning('w'), lifting('w', 2)],
      () => answers.shift() ?? 'ok',
    )
    for (const waitMs of [1000, 2000, 77_000]) await wake(waitMs)
    await until(() => expect(requests).toHaveLength(5))
    expect(requests.map(({ body }) => JSON.parse(body).type)).toEqual([
      ...Array(4).fill('group.new'),
      'group.lifted',
    ])
    expect(new Set(requests.map(({ headers }) => headers['webhook-id'])).size).toBe(2)
    expect(errors[0].message).toMatch(
      /^notify: hook: 127.0.0.1:\d+ answered 503 Service Unavailable$/,
    )
  })

  it('gives up on a notification that is refused three times, and goes on to the next', async () => {
    const refusing = ({ body }) => (body.includes('Report bad') ? { status: 400 } : 'ok')
    const { wake, requests, errors } = await deliver(
      webhook,
      [warning('bad'), warning('good')],
      refusing,
    )
    for (const waitMs of [1000, 2000]) await wake(waitMs)
    await until(() => expect(requests.at(-1).body).toContain('Report good'))
    expect(errors.at(-1).reason).toContain('gave up on "Report bad"')
  })

  it('lets an output that hangs or throws hold up no other, no source and no stop', async () => {
    const [hanging, sound] = [await serve(() => undefined), await serve(() => 'ok')]
    const lab = steered()
    const notify = [
      { webhook: { url: hanging.url } },
      { callback: () => null.fails },
      { slack: { url: sound.url } },
    ]
    const { runtime, status, clock } = await run([lab.source], { notify })
    for (const id of ['a', 'b']) await lab.send(warning(id))
    await until(() => expect([sound.requests.length, hanging.requests.length]).toEqual([2, 1]))
    expect(status()).toMatchObject({ healthy: true, errors: 0 })
    await runtime.stop()
    expect(clock.pending).toEqual([])
  })
})
