/** The request that each kind of output wants. Feed text goes only where it can be nothing but text. */
import { createHmac } from 'node:crypto'
import { highestSeverity } from '../../machines/summary.ts'
import type { Notification } from './notification.ts'
import type { NotifyRule } from './rule.ts'

export interface Post {
  url: URL
  headers: Record<string, string>
  body: string
}

/** The request for a rule's output, unless that is a callback. */
export function postFor(
  rule: NotifyRule,
  notification: Notification,
  now: number,
): Post | undefined {
  if (rule.webhook) return webhook(rule.webhook, notification, now)
  if (rule.ntfy) return ntfy(rule.ntfy, notification)
  if (rule.discord) return discord(rule.discord.url, notification)
  return rule.slack && slack(rule.slack.url, notification)
}

/** Standard Webhooks: the id stays the same across attempts, and the timestamp is each attempt's own. */
function webhook(
  { url, secret }: { url: string; secret?: string },
  data: Notification,
  now: number,
): Post {
  const type = `${'group' in data ? 'group' : 'source'}.${data.kind}`
  const body = JSON.stringify({ type, timestamp: data.at, data })
  const timestamp = String(Math.floor(now / 1000))
  const headers: Post['headers'] = { 'webhook-id': data.id, 'webhook-timestamp': timestamp }
  if (secret) {
    const hmac = createHmac('sha256', Buffer.from(secret.replace(/^whsec_/, ''), 'base64'))
    headers['webhook-signature'] =
      `v1,${hmac.update(`${data.id}.${timestamp}.${body}`).digest('base64')}`
  }
  return { url: new URL(url), headers, body }
}

/** As JSON to the server's root, so that no feed text is in a header. A message may have 4,096 bytes. */
function ntfy({ url, token }: { url: string; token?: string }, notification: Notification): Post {
  const root = new URL(url)
  const path = root.pathname.replace(/\/$/, '').split('/')
  const topic = path.pop()
  root.pathname = `${path.join('/')}/`
  const { title, text } = notification
  const body = {
    topic,
    title: cut(title, 200),
    message: cut(text, 1_000),
    priority: priorityOf(notification),
  }
  return {
    url: root,
    headers: token ? { authorization: `Bearer ${token}` } : {},
    body: JSON.stringify(body),
  }
}

/** From 1 to 5, where 3 is the default. Nobody is woken for a drill. */
function priorityOf(notification: Notification): number {
  if (!('report' in notification)) return notification.kind === 'deaf' ? 4 : 3
  const { kind, report } = notification
  if (kind === 'lifted' || kind === 'retracted' || (report.status ?? 'actual') !== 'actual')
    return 3
  const severity = highestSeverity(report.properties) ?? 0
  return severity >= 1 ? 5 : severity >= 0.75 ? 4 : 3
}

/** Content may have 2,000 characters, and escaping can double it. */
function discord(address: string, { title, text }: Notification): Post {
  const escape = (line: string): string =>
    line.replace(/[\\*_~`|<>#[\]():-]|(?<=^\d+)\./gm, '\\$&').replaceAll('@', '@\u200B')
  const url = new URL(address)
  // Otherwise Discord says yes before it has saved the message.
  url.searchParams.set('wait', 'true')
  const content = `**${escape(cut(title, 200))}**\n${escape(cut(text, 780))}`
  const SUPPRESS_EMBEDS = 4
  return {
    url,
    headers: {},
    body: JSON.stringify({ content, allowed_mentions: { parse: [] }, flags: SUPPRESS_EMBEDS }),
  }
}

/** A header may have 150 characters, and a section 3,000. `text` is what a phone shows. */
function slack(url: string, { title, text }: Notification): Post {
  const escape = (line: string): string =>
    line.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
  const plain = (line: string, length: number): object => ({
    type: 'plain_text',
    text: cut(escape(line), length),
    emoji: false,
  })
  const blocks = [
    { type: 'header', text: plain(title, 150) },
    { type: 'section', text: plain(text, 3_000) },
  ]
  const body = {
    text: escape(cut(title, 300)),
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
    blocks,
  }
  return { url: new URL(url), headers: {}, body: JSON.stringify(body) }
}

function cut(text: string, length: number): string {
  return text.length <= length
    ? text
    : `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, '')}…`
}
