/** Notification rules, and how they are written. */
import { z } from 'zod'
import { digest } from '../../actors/digest.ts'
import { ClientError, messageOf } from '../../actors/errors.ts'
import { validate } from '../../extensions/sdk/validate.ts'
import { LEVELS } from '../../machines/area.ts'
import { isLocal, type Conditions } from '../../machines/notice/interest.ts'
import type { Scale } from '../../machines/place.ts'
import { classNames, classValue } from '../../machines/shaking/index.ts'
import { hasOneOutput, identifyOutput, OUTPUT_KINDS, outputShape } from '../outputs/output.ts'
import type { Outputs } from '../outputs/output.ts'
import { templateSchema } from './template.ts'

export type { Conditions }

const KINDS = ['new', 'escalated', 'eased', 'lifted', 'retracted', 'deaf', 'recovered'] as const

export type Kind = (typeof KINDS)[number]

/** Whom to notify of what. Give exactly one output. */
export interface NotifyRule extends Outputs {
  /** Names the rule in errors and in the record of what was told. Default: derived from its output. */
  name?: string
  when?: Conditions
  /** The kinds of notification to send. Default: all, but `eased` only with `at`. */
  kinds?: Kind[]
  /** The rise in magnitude that is told again. Default 0.5. */
  magnitudeStep?: number
  /** What happened longer ago is not news, unless it is ongoing. Default 6 hours. */
  recentMs?: number
  /** Times of day, like `22:00`, between which small news waits. Warnings never wait. */
  quietHours?: { from: string; to: string }
  /** After one piece of small news, more is gathered for this long and sent as one digest. */
  digestMs?: number
  /** A title of your own, with fields such as `{title}` and `{place}`. */
  title?: string
  /** A text of your own, with the same fields. */
  text?: string
  /** For each attempt at delivery: a policy's name, milliseconds, or `false`. */
  deadline?: string | number | false
}

/** A rule that has been checked, and has its id. */
export interface Rule extends NotifyRule {
  id: string
  when: Conditions
}

const oneOrMore = <Item extends z.ZodType>(item: Item): z.ZodUnion<[Item, z.ZodArray<Item>]> =>
  z.union([item, z.array(item).min(1)])
const point = { lat: z.number().min(-90).max(90), lon: z.number().min(-180).max(180) }
const positive = z.number().positive()
const timeOfDay = z
  .string()
  .regex(/^([01]?\d|2[0-3]):[0-5]\d$/, 'must be a time of day, like 22:00')

const intensity = (scale: Scale): z.ZodType<string | number> =>
  z
    .union([z.string(), z.number()])
    .refine(
      (name) => classValue(scale, name) !== undefined,
      scale === 'mmi'
        ? 'must be a whole number from 1 to 12'
        : `must be one of ${classNames(scale).join(', ')}`,
    )

const conditionsSchema = z
  .strictObject({
    hazard: oneOrMore(z.string()),
    matter: oneOrMore(z.string()),
    source: oneOrMore(z.string()),
    minMagnitude: z.number(),
    minSeverity: z.number().min(0).max(1.25),
    minLevel: z.enum(LEVELS),
    at: z.string("must be a place's name"),
    area: oneOrMore(z.string().regex(/^[^:]+:./, 'must be SCHEME:CODE, like UGC:CAZ006')),
    minIntensity: z
      .strictObject(
        { jma: intensity('jma'), cwa: intensity('cwa'), mmi: intensity('mmi') },
        {
          error: ({ code }) =>
            code === 'invalid_type' ? "needs a scale, like { jma: '5-' } or { mmi: 6 }" : undefined,
        },
      )
      .partial(),
    near: z.strictObject({ ...point, km: positive }),
    inside: z.strictObject(point),
    status: oneOrMore(z.enum(['actual', 'drill', 'test'])),
    deafForMs: positive,
  })
  .partial()
  .refine(
    (when) => !isLocal(when) || (!when.near && !when.inside),
    'near and inside cannot be combined with at or area; write two rules',
  )
  .refine(
    (when) => !when.minIntensity || isLocal(when),
    'minIntensity is the shaking at a place, so it needs at or area',
  )

export const ruleSchema: z.ZodType<NotifyRule> = z
  .strictObject({
    name: z.string().regex(/^[\w.-]{1,100}$/, 'use up to 100 letters, digits and the signs _ . -'),
    when: conditionsSchema,
    kinds: z.array(z.enum(KINDS)).min(1),
    magnitudeStep: positive,
    recentMs: positive,
    quietHours: z.strictObject({ from: timeOfDay, to: timeOfDay }),
    digestMs: positive.max(86_400_000),
    title: templateSchema,
    text: templateSchema,
    deadline: z.union([z.string(), positive, z.literal(false)]),
    ...outputShape,
  })
  .partial()
  .refine(hasOneOutput, `needs exactly one of ${OUTPUT_KINDS.join(', ')}`)

/** Checks rules, and gives each its name or else an id derived from its output. */
export function checkRules(given: readonly NotifyRule[]): Rule[] {
  try {
    const rules = validate(z.array(ruleSchema), given)
    const taken = new Set<string>()
    for (const { name } of rules) {
      if (name !== undefined && taken.has(name)) throw new Error(`two rules are named "${name}"`)
      if (name !== undefined) taken.add(name)
    }
    const copies = new Map<string, number>()
    return rules.map((rule) => {
      const id = rule.name ?? freeId(baseIdOf(rule), (each) => taken.has(each), copies)
      taken.add(id)
      return { id, ...rule, when: rule.when ?? {} }
    })
  } catch (error) {
    throw new ClientError(`bad notify rules: ${messageOf(error)}`)
  }
}

/** Like `webhook-1a2b3c4d`. It stands for the output's address, which may be a secret. */
export function baseIdOf(rule: NotifyRule): string {
  const { kind, address } = identifyOutput(rule)
  return address === undefined ? kind : `${kind}-${digest(address).slice(0, 8)}`
}

/** The base, or the base with a number. `copies` remembers where the search for each left off. */
export function freeId(
  base: string,
  isTaken: (id: string) => boolean,
  copies: Map<string, number>,
): string {
  for (let copy = copies.get(base) ?? 1; ; copy++) {
    const id = copy === 1 ? base : `${base}-${copy}`
    copies.set(base, copy)
    if (!isTaken(id)) return id
  }
}

export function outputOf(rule: NotifyRule): keyof Outputs {
  return identifyOutput(rule).kind
}

export function watchesGroups({ when }: Rule): boolean {
  return (
    when.deafForMs === undefined ||
    Object.keys(when).some((key) => key !== 'deafForMs' && key !== 'source')
  )
}

/** Programs written before `eased` existed do not expect it, and none of them has `at`. */
export function wants({ kinds, when }: Rule, kind: Kind): boolean {
  return kinds ? kinds.includes(kind) : kind !== 'eased' || when.at !== undefined
}
