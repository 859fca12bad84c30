/** The request that each kind of output wants. Feed text goes only where it can be nothing but text. */
import { createHmac } from 'node:crypto'
import type { Notification } from './notification.ts'
import { TELEGRAM_API, type Outputs } from './output.ts'

const MAX_LINK_LENGTH = 500

export interface Post {
  url: URL
  headers: Record<string, string>
  body: string
}

/** The request for an output that is reached over HTTP. */
export function postFor(
  outputs: Outputs,
  notification: Notification,
  now: number,
): Post | undefined {
  if (outputs.webhook) return webhook(outputs.webhook, notification, now)
  if (outputs.ntfy) return ntfy(outputs.ntfy, notification)
  if (outputs.discord) return discord(outputs.discord.url, notification)
  if (outputs.telegram) return telegram(outputs.telegram, notification)
  return outputs.slack && slack(outputs.slack.url, notification)
}

/** Standard Webhooks: the id stays the same across attempts, and the timestamp is each attempt's own. */
function webhook(
  { url, secret }: { url: string; secret?: string },
  data: Notification,
  now: number,
): Post {
  const type = `${'source' in data ? 'source' : 'group'}.${data.kind}`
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
    message: cut(text, 1_300),
    priority: priorityOf(notification),
    click: linkOf(notification),
  }
  return {
    url: root,
    headers: token ? { authorization: `Bearer ${token}` } : {},
    body: JSON.stringify(body),
  }
}

/** From 1 to 5, where 3 is the default. At 2 a message shows without a sound. */
function priorityOf(notification: Notification): number {
  if (notification.quiet) return 2
  if (!('report' in notification)) return notification.kind === 'deaf' ? 4 : 3
  // A warning whose severity is not known may be grave.
  const { kind, report, urgent, severity = urgent ? 0.75 : 0 } = notification
  const isDanger = kind === 'new' || kind === 'escalated'
  if (!isDanger || (report.status ?? 'actual') !== 'actual') return 3
  return severity >= 1 ? 5 : severity >= 0.75 ? 4 : 3
}

/** Content may have 2,000 characters, escapes included. */
function discord(address: string, notification: Notification): Post {
  const escape = (line: string): string =>
    line.replace(/[\\*_~`|<>#[\]():-]|(?<=^\d+)\./gm, '\\$&').replaceAll('@', '@\u200B')
  const url = new URL(address)
  // Otherwise Discord says yes before it has saved the message.
  url.searchParams.set('wait', 'true')
  const link = linkOf(notification)
  const head = `**${escape(cut(notification.title, 200))}**\n`
  const foot = link ? `\n<${link}>` : ''
  const text = cut(escape(textWithoutLink(notification)), 2_000 - head.length - foot.length)
  const content = head + text + foot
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

/** A message may have 4,096 characters. Without `parse_mode`, only an `@name` is more than text. */
function telegram(
  { token, chatId, threadId, url = TELEGRAM_API }: NonNullable<Outputs['telegram']>,
  notification: Notification,
): Post {
  const link = linkOf(notification)
  const foot = link ? `\n${link}` : ''
  const text = `${notification.title}\n${textWithoutLink(notification)}`.replaceAll('@', '@\u200B')
  const body = {
    chat_id: chatId,
    message_thread_id: threadId,
    text: cut(text, 4_096 - foot.length) + foot,
    disable_notification: notification.quiet,
    link_preview_options: { is_disabled: true },
  }
  const method = new URL(url)
  method.pathname = `${method.pathname.replace(/\/$/, '')}/bot${token}/sendMessage`
  return { url: method, headers: {}, body: JSON.stringify(body) }
}

/** A link comes from a feed, so only a web address of modest length is made clickable. */
function linkOf({ url }: Notification): string | undefined {
  if (url === undefined || !/^https?:\/\//i.test(url) || !URL.canParse(url)) return undefined
  const { href } = new URL(url)
  return href.length <= MAX_LINK_LENGTH ? href : undefined
}

/** For outputs that add the link themselves, where neither escaping nor cutting can break it. */
function textWithoutLink(notification: Notification): string {
  const { text, url } = notification
  if (!linkOf(notification)) return text
  return text
    .split('\n')
    .filter((line) => line !== url)
    .join('\n')
}

export function cut(text: string, length: number): string {
  return text.length <= length
    ? text
    : `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, '')}…`
}
