import { z } from 'zod'
import { digest } from '../../actors/digest.ts'
import { ClientError, messageOf } from '../../actors/errors.ts'
import { validate } from '../../extensions/sdk/validate.ts'
import type { Notification } from './notification.ts'

/** What a rule asks for. All that are given must hold; of `near` and `inside`, either will do. */
export interface Conditions {
  hazard?: string | string[]
  /** Source ids. */
  source?: string | string[]
  minMagnitude?: number
  minSeverity?: number
  /** The epicentre or the alert's area is within `km` of a place. */
  near?: { lat: number; lon: number; km: number }
  /** A place is inside the alert's area. */
  inside?: { lat: number; lon: number }
  /** Default `actual`, so drills and tests are withheld. */
  status?: Status | Status[]
  /** Also tell when a source has not been healthy for this long. With no more than `source`, only that. */
  deafForMs?: number
}

type Status = 'actual' | 'drill' | 'test'

/** Whom to tell of what. Give exactly one output. */
export interface NotifyRule {
  /** Names the rule in errors and in the record of what was told. Default: derived from its output. */
  name?: string
  when?: Conditions
  /** The rise in magnitude that is told again. Default 0.5. */
  magnitudeStep?: number
  /** What happened longer ago is not news, unless it is ongoing. Default 6 hours. */
  recentMs?: number
  /** For each attempt at delivery: a policy's name, milliseconds, or `false`. */
  deadline?: string | number | false
  /** JSON by POST. With a `secret`, it is signed as Standard Webhooks lays down. */
  webhook?: { url: string; secret?: string }
  /** The topic's URL. */
  ntfy?: { url: string; token?: string }
  discord?: { url: string }
  slack?: { url: string }
  /** If it throws or rejects, it is called again later with the same notification. */
  callback?: (notification: Notification, context: { signal: AbortSignal }) => unknown
}

/** A rule that has been checked, and has its id. */
export interface Rule extends NotifyRule {
  id: string
  when: Conditions
}

const OUTPUTS = ['webhook', 'ntfy', 'discord', 'slack', 'callback'] as const

const oneOrMore = <Item extends z.ZodType>(item: Item): z.ZodUnion<[Item, z.ZodArray<Item>]> =>
  z.union([item, z.array(item).min(1)])
const place = { lat: z.number().min(-90).max(90), lon: z.number().min(-180).max(180) }
const url = z.url({ protocol: /^https?$/, error: 'must be an http:// or https:// URL' })
const positive = z.number().positive()

export const ruleSchema: z.ZodType<NotifyRule> = z
  .strictObject({
    name: z.string().regex(/^[\w.-]{1,100}$/, 'use up to 100 letters, digits and the signs _ . -'),
    when: z
      .strictObject({
        hazard: oneOrMore(z.string()),
        source: oneOrMore(z.string()),
        minMagnitude: z.number(),
        minSeverity: z.number().min(0).max(1.25),
        near: z.strictObject({ ...place, km: positive }),
        inside: z.strictObject(place),
        status: oneOrMore(z.enum(['actual', 'drill', 'test'])),
        deafForMs: positive,
      })
      .partial(),
    magnitudeStep: positive,
    recentMs: positive,
    deadline: z.union([z.string(), positive, z.literal(false)]),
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
    callback: z.custom<NotifyRule['callback']>(
      (value) => typeof value === 'function',
      'must be a function',
    ),
  })
  .partial()
  .refine(
    (rule) => OUTPUTS.filter((name) => rule[name]).length === 1,
    `needs exactly one of ${OUTPUTS.join(', ')}`,
  )

/** Ids go by the output and not by the conditions, so that editing a rule tells nobody anything twice. */
export function checkRules(given: readonly NotifyRule[]): Rule[] {
  const taken = new Set<string>()
  try {
    return validate(z.array(ruleSchema), given).map((rule) => {
      const output = outputOf(rule)
      const base =
        output === 'callback' ? output : `${output}-${digest(rule[output]?.url ?? '').slice(0, 8)}`
      if (rule.name && taken.has(rule.name)) throw new Error(`two rules are named "${rule.name}"`)
      let id = rule.name ?? base
      for (let copy = 2; taken.has(id); copy++) id = `${base}-${copy}`
      taken.add(id)
      return { ...rule, id, when: rule.when ?? {} }
    })
  } catch (error) {
    throw new ClientError(`bad notify rules: ${messageOf(error)}`)
  }
}

export function outputOf(rule: NotifyRule): (typeof OUTPUTS)[number] {
  return OUTPUTS.find((name) => rule[name]) ?? 'callback'
}

export function watchesGroups({ when }: Rule): boolean {
  return (
    when.deafForMs === undefined ||
    Object.keys(when).some((key) => key !== 'deafForMs' && key !== 'source')
  )
}

/** Whether a condition that names one value or several lets a value through. */
export function allows(condition: string | string[] | undefined, value: string): boolean {
  return (
    condition === undefined ||
    condition === value ||
    (Array.isArray(condition) && condition.includes(value))
  )
}
