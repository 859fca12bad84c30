/** The outputs that a rule can have, and how they are written in a config. */
import { z } from 'zod'
import { brokerUrlSchema, credentialsOf, topicSchema, type Broker } from './mqtt/broker.ts'
import type { Notification } from './notification.ts'

/** Where a rule sends its notifications. Give exactly one. */
export interface Outputs {
  /** JSON by POST. With a `secret`, it is signed as Standard Webhooks specifies. */
  webhook?: { url: string; secret?: string }
  /** The topic's URL. */
  ntfy?: { url: string; token?: string }
  discord?: { url: string }
  slack?: { url: string }
  /** A bot's token, and a chat's number or `@name`. `url` is that of your own Bot API server. */
  telegram?: { token: string; chatId: string | number; threadId?: number; url?: string }
  /** The notification as JSON, at QoS 1. */
  mqtt?: Broker & { topic: string; retain?: boolean }
  /** If it throws or rejects, it is called again later with the same notification. */
  callback?: (notification: Notification, context: { signal: AbortSignal }) => unknown
}

export type OutputKind = keyof Outputs

export const TELEGRAM_API = 'https://api.telegram.org'

const url = z.url({ protocol: /^https?$/, error: 'must be an http:// or https:// URL' })
const CHAT_ADVICE = "must be a chat's number, or a channel's @name"

/** The keys of a rule's schema that are outputs. A rule must have exactly one: see `hasOneOutput`. */
export const outputShape = {
  webhook: z.strictObject({
    url,
    secret: z
      .string()
      .regex(
        /^(whsec_)?[A-Za-z0-9+/]{32,}={0,2}$/,
        'must be whsec_ and then 24 bytes or more in base64',
      )
      .optional(),
  }),
  ntfy: z.strictObject({ url, token: z.string().optional() }),
  discord: z.strictObject({ url }),
  slack: z.strictObject({ url }),
  telegram: z.strictObject({
    token: z.string().regex(/^\d+:[\w-]+$/, "must be a bot's token, like 123456:ABC-DEF"),
    chatId: z.union([z.int(), z.string().regex(/^(-?\d+|@\w+)$/, CHAT_ADVICE)], CHAT_ADVICE),
    threadId: z.int().positive().optional(),
    url: url.optional(),
  }),
  mqtt: z.strictObject({
    url: brokerUrlSchema,
    topic: topicSchema,
    retain: z.boolean().optional(),
    username: z.string().optional(),
    password: z.string().optional(),
  }),
  callback: z.custom<NonNullable<Outputs['callback']>>(
    (value) => typeof value === 'function',
    'must be a function',
  ),
} satisfies Record<OutputKind, z.ZodType>

export const OUTPUT_KINDS = Object.keys(outputShape) as OutputKind[]

export function hasOneOutput(outputs: Outputs): boolean {
  return OUTPUT_KINDS.filter((kind) => outputs[kind]).length === 1
}

/**
 * An output's kind, and the address that tells it from others of that kind. A callback has none.
 * The address may be a secret, so only a digest of it may be shown or stored.
 */
export function identifyOutput(outputs: Outputs): { kind: OutputKind; address?: string } {
  const { telegram, mqtt } = outputs
  if (telegram) {
    const [bot] = telegram.token.split(':')
    return { kind: 'telegram', address: [bot, telegram.chatId, telegram.threadId].join(' ') }
  }
  if (mqtt) return { kind: 'mqtt', address: `${new URL(mqtt.url).host} ${mqtt.topic}` }
  const kind = OUTPUT_KINDS.find((name) => outputs[name]) ?? 'callback'
  return kind === 'callback' ? { kind } : { kind, address: outputs[kind]?.url }
}

/** The host that an output sends to, which is safe to show. A callback has none. */
export function hostOf(outputs: Outputs): string | undefined {
  const address = urlOf(outputs)
  return address && new URL(address).host
}

/** The values of an output that must be blanked out of logs and errors. */
export function secretsOf(outputs: Outputs): string[] {
  const { webhook, ntfy, telegram, mqtt } = outputs
  const address = urlOf(outputs)
  return [
    address,
    address && credentialsOf(mqtt ?? { url: address }).password,
    webhook?.secret,
    ntfy?.token,
    telegram?.token,
  ].filter((secret): secret is string => Boolean(secret))
}

function urlOf({ webhook, ntfy, discord, slack, telegram, mqtt }: Outputs): string | undefined {
  if (telegram) return telegram.url ?? TELEGRAM_API
  return (webhook ?? ntfy ?? discord ?? slack ?? mqtt)?.url
}
