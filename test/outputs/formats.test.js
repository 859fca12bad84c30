import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { postFor } from '../../src/outputs/formats.ts'
import { identifyOutput, outputShape, secretsOf } from '../../src/outputs/output.ts'
import { until } from '../support/runtime.js'
import { serve } from '../support/servers.js'
import { graveWarning, news, openOutboxes } from './support.js'

const url = 'http://127.0.0.1/topic'
const token = '123456:hunter2-hunter2'
const LINK = 'https://example.org/a_b-c?d=(1)'
const bodyOf = (outputs, notification) => JSON.parse(postFor(outputs, notification, 0).body)
const long = news('a1', { text: `${'@everyone 🌊'.repeat(900)}\n${LINK}`, url: LINK })

describe('ntfy', () => {
  const quakeBehind = { hazard: 'tsunami', properties: [{ type: 'magnitude', severity: 1.25 }] }

  it.each([
    ['a grave warning', graveWarning('a1'), 5],
    ['a lesser warning', graveWarning('a1', { severity: 0.75 }), 4],
    ['a warning of unknown severity', graveWarning('a1', { severity: undefined }), 4],
    ['"no tsunami expected" after a great quake', news('a1', { report: quakeBehind }), 3],
    ['a lifting', graveWarning('a1', { kind: 'lifted' }), 3],
    ['a drill', graveWarning('a1', { status: 'drill' }), 3],
    ['a digest', { id: 'd', kind: 'digest', title: 'd', text: '', count: 2, severity: 1 }, 3],
    ['news in quiet hours', news('a1', { quiet: true }), 2],
  ])('gives %s its priority', (_name, notification, priority) => {
    expect(bodyOf({ ntfy: { url } }, notification).priority).toBe(priority)
  })

  it('opens the link when tapped, if that is a web address', () => {
    const clickOf = (link) => bodyOf({ ntfy: { url } }, news('a1', { url: link })).click
    expect([LINK, 'javascript:alert(1)', 'https://'].map(clickOf)).toEqual([
      LINK,
      undefined,
      undefined,
    ])
  })
})

it('keeps the link whole in a Discord message that has to be cut', () => {
  const { content } = bodyOf({ discord: { url } }, long)
  expect(content.length).toBeLessThanOrEqual(2_000)
  expect(content.split('\n').at(-1)).toBe(`<${LINK}>`)
})

describe('Telegram', () => {
  const failure = (status, description, parameters) => ({
    status,
    body: JSON.stringify({ ok: false, error_code: status, description, parameters }),
  })

  async function sendTo(answers, notification = news('a1')) {
    const server = await serve(() => answers.shift() ?? '{"ok":true}')
    const opened = openOutboxes()
    const telegram = { token, chatId: -100, threadId: 7, url: server.url }
    opened.outboxes.of({ id: 'chat', telegram }).add(notification)
    return { ...opened, ...server }
  }

  it('gets plain text within its limit, which mentions nobody and keeps the link', async () => {
    const { outboxes, requests } = await sendTo([], { ...long, quiet: true })
    await outboxes.emptied()
    const { text, ...rest } = JSON.parse(requests[0].body)
    expect([requests[0].url, rest]).toEqual([
      `/bot${token}/sendMessage`,
      {
        chat_id: -100,
        message_thread_id: 7,
        disable_notification: true,
        link_preview_options: { is_disabled: true },
      },
    ])
    expect([text.length <= 4_096, text.isWellFormed(), /@\w/.test(text)]).toEqual([
      true,
      true,
      false,
    ])
    expect(text.split('\n').at(-1)).toBe(LINK)
  })

  it('is left alone for as long as the body of its 429 asks', async () => {
    const { outboxes, wake, requests } = await sendTo([failure(429, 'Slow', { retry_after: 37 })])
    await wake(37_000)
    await outboxes.emptied()
    expect(requests).toHaveLength(2)
  })

  it.each([
    [failure(400, 'Bad Request: chat not found'), "chat not found; check the rule's chatId"],
    [failure(403, 'Forbidden: bot was blocked by the user'), 'that the bot may write there'],
    [failure(400, 'Upgraded', { migrate_to_chat_id: -1007 }), "change the rule's chatId to -1007"],
    [{ status: 502, body: '<html>' }, 'answered 502 Bad Gateway'],
  ])('explains a failure that can be mended, and loses nothing (%#)', async (answer, advice) => {
    const { outboxes, wake, errors, requests } = await sendTo(Array(3).fill(answer))
    for (const waitMs of [1_000, 2_000, 4_000]) await wake(waitMs)
    await outboxes.emptied()
    expect([errors[0], requests.length]).toEqual([expect.stringContaining(advice), 4])
  })

  it('is suspended for a bad token, which the error does not show', async () => {
    const { outboxes, errors } = await sendTo([failure(404, `No /bot${token}/sendMessage`)])
    await until(() => expect(outboxes.suspended).toEqual(['chat']))
    expect(errors).toEqual([expect.not.stringContaining('hunter2')])
  })
})

describe('an output in a config', () => {
  const schema = z.strictObject(outputShape).partial()

  it.each(['a/+/b', 'a/#', '$SYS/a', '', 'a\0'])('is refused with the MQTT topic %j', (topic) => {
    const { error } = schema.safeParse({ mqtt: { url: 'mqtt://broker', topic } })
    expect(error.issues.map(({ path }) => path.join('.'))).toEqual(['mqtt.topic'])
  })

  it('keeps its address when only its password or token changes', () => {
    const addresses = (secret) => [
      identifyOutput({ mqtt: { url: `mqtt://me:${secret}@broker`, topic: 'a' } }),
      identifyOutput({ telegram: { token: `1:${secret}`, chatId: 2 } }),
    ]
    expect(addresses('old')).toEqual(addresses('new'))
  })

  it('names its secrets', () => {
    expect(secretsOf({ mqtt: { url: 'mqtt://me:p%40ss@broker', topic: 'a' } })).toContain('p@ss')
    expect(secretsOf({ telegram: { token, chatId: 1 } })).toContain(token)
  })
})
