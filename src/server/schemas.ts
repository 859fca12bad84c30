/** The shapes of answers, for the OpenAPI document. The compiler holds them to the real types. */
import { z } from 'zod'
import type { SourceStatus } from '../../actors/source-actor.ts'
import { areaObject, reportObject } from '../../extensions/sdk/report-schema.ts'
import type { Group, Reasons, Summary } from '../../machines/group.ts'
import type { HeldReport } from '../../machines/report.ts'
import type { Impact } from '../places/index.ts'

const time = z.iso.datetime()
const ids = z.array(z.string())

const state = z.enum(['current', 'ongoing', 'expired', 'covered'])

const report = reportObject.extend({
  id: z.string(),
  source: z.string(),
  state,
  issuedAt: time,
  areas: z.array(areaObject.extend({ state: state.optional() })).optional(),
  dismissed: z.boolean().optional(),
  lineage: z
    .custom<HeldReport['lineage']>()
    .optional()
    .describe('Internal, and may change in any release'),
}) satisfies z.ZodType<HeldReport>

const { shape } = reportObject
const summary = z.object({
  ...reportObject.pick({
    title: true,
    authority: true,
    hazard: true,
    matter: true,
    level: true,
    headline: true,
    location: true,
    predicate: true,
    time: true,
    timeZone: true,
    hypocenter: true,
  }).shape,
  reportId: z.string(),
  status: shape.status.unwrap(),
  updatedAt: time,
  cancelled: z.boolean().optional(),
  magnitude: z.number().optional(),
  severity: z.number().optional(),
  properties: shape.properties.unwrap(),
}) satisfies z.ZodType<Summary>

const group = z.object({
  id: z.string(),
  aliases: ids,
  ongoing: z.boolean(),
  summary,
  units: z.array(z.object({ id: z.string(), aliases: ids, reports: z.array(report) })),
}) satisfies z.ZodType<Group>

const reasons = z.object({
  links: z.array(
    z.union([
      z.object({ by: z.enum(['unitKey', 'groupKey']), type: z.string(), id: z.string() }),
      z.object({
        by: z.literal('hypocenter'),
        reportId: z.string(),
        apartMs: z.number(),
        apartKm: z.number(),
      }),
    ]),
  ),
  coveredBy: ids,
}) satisfies z.ZodType<Reasons>

const source = z.object({
  id: z.string(),
  state: z.enum(['connected', 'disconnected', 'backoff', 'faulted', 'stopped']),
  healthy: z.boolean(),
  unreadable: z.boolean(),
  since: time,
  heardAt: time.optional(),
  retryAt: time.optional(),
  errors: z.int(),
  lastError: z
    .object({ kind: z.enum(['network', 'client', 'unexpected']), message: z.string(), at: time })
    .optional(),
  node: z.string().optional(),
  gone: z.boolean().optional(),
}) satisfies z.ZodType<SourceStatus>

const freshness = z.object({ at: time, stale: z.boolean().optional(), sources: z.array(source) })

const impact = freshness.extend({
  areas: ids,
  unresolved: ids,
  warnings: z.array(
    z.object({
      ...reportObject.pick({ title: true, hazard: true, level: true, instruction: true }).shape,
      groupId: z.string(),
      reportId: z.string(),
      status: shape.status.unwrap(),
      matter: z.string(),
      area: z.string().optional(),
      severity: z.number().optional(),
      perhaps: z.literal(true).optional(),
      properties: shape.properties,
      onset: time.optional(),
      until: time.optional(),
    }),
  ),
  shaking: z.array(
    z.object({
      groupId: z.string(),
      reportId: z.string(),
      status: shape.status.unwrap(),
      time,
      basis: z.enum(['observed', 'forecast', 'estimated']),
      scale: z.enum(['jma', 'cwa', 'mmi']),
      value: z.number(),
      text: z.string(),
      area: z.string().optional(),
      distanceKm: z.number().optional(),
      pAt: time.optional(),
      sAt: time.optional(),
    }),
  ),
}) satisfies z.ZodType<Impact>

const page = freshness.extend({ next: z.string().optional() })

const featureArea = areaObject.omit({ geometry: true }).extend({
  reportId: z.string(),
  state,
  parts: z.array(z.int()).describe("The indexes of its shapes in the feature's geometry"),
})

/** By the name that each has in the document. */
export const schemas = {
  Report: report,
  Group: group,
  Source: source,
  Freshness: freshness,
  GroupPage: page.extend({ groups: z.array(group), lastEventId: z.string() }),
  GroupDetail: freshness.extend({
    ...group.shape,
    reasons: z.record(z.string(), reasons),
    events: z.record(z.string(), z.unknown()),
  }),
  Impact: impact,
  HistoryPage: page.extend({ reports: z.array(report.extend({ groupId: z.string() })) }),
  FeatureCollection: page.extend({
    type: z.literal('FeatureCollection'),
    features: z.array(
      z.object({
        type: z.literal('Feature'),
        id: z.string(),
        geometry: shape.geometry.unwrap().nullable(),
        properties: z.looseObject({ areas: z.array(featureArea).optional() }),
      }),
    ),
  }),
  Health: z.object({ status: z.literal('ok') }),
  Problem: z.object({ type: z.string(), title: z.string(), status: z.int(), detail: z.string() }),
}
