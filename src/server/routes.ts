import { z } from 'zod'
import { ClientError } from '../../actors/errors.ts'
import type { SourceCommand } from '../../actors/source-pool.ts'
import { outlineCodesOf } from '../../machines/mapped-areas.ts'
import { placeSchema, type Impact } from '../places/index.ts'
import { groupQuerySchema, historyQuerySchema } from '../query/queries.ts'
import type { Freshness, HistoryPage } from '../query/snapshot.ts'
import { groupAreas, groupFeature, reportAreas, reportFeature } from './geojson.ts'
import { openApiDocument } from './openapi.ts'
import { outlinesFor } from './outlines.ts'
import { HttpProblem } from './problem.ts'
import type { Call, Route } from './route.ts'

const GEOJSON = 'application/geo+json'
const DEFAULT_GROUPS = 1_000

const groupsQuery = groupQuerySchema.extend({ limit: z.int().min(1).max(5_000).optional() })
const localeQuery = groupQuerySchema.pick({ locale: true })
const impactQuery = z
  .strictObject({
    place: z.string().describe('The name of a configured place'),
    lat: placeSchema.shape.lat.describe('With `lon`, instead of `place`'),
    lon: placeSchema.shape.lon,
    status: groupQuerySchema.shape.status.unwrap().describe('Any of these; by default `actual`'),
    locale: localeQuery.shape.locale.unwrap(),
  })
  .partial()

export const routes: readonly Route[] = [
  {
    name: 'groups',
    path: '/v1/groups',
    summary: 'The groups in memory, ongoing first and then newest first',
    query: groupsQuery,
    schema: 'GroupPage',
    answer: ({ runtime, feed, query }) => ({
      ...runtime.snapshot({ limit: DEFAULT_GROUPS, ...query }),
      lastEventId: feed.lastEventId,
    }),
  },
  {
    name: 'groupsGeoJson',
    path: '/v1/groups.geojson',
    summary: 'The groups in memory, a feature each',
    query: groupsQuery,
    type: GEOJSON,
    schema: 'FeatureCollection',
    answer: async (call) => {
      const { groups, ...page } = call.runtime.snapshot({ limit: DEFAULT_GROUPS, ...call.query })
      const outlineOf = await outlinesFor(groups.flatMap(groupAreas).flatMap(outlineCodesOf), call)
      const features = groups.map((group) => groupFeature(group, outlineOf))
      return { type: 'FeatureCollection', ...page, features }
    },
  },
  {
    name: 'group',
    path: '/v1/groups/{id}',
    summary: 'One group by its id or an alias, with its revisions, reasons and original events',
    query: localeQuery,
    schema: 'GroupDetail',
    answer: oneGroup,
  },
  {
    name: 'dismiss',
    method: 'post',
    path: '/v1/groups/{id}/dismiss',
    summary: "Ends a group's ongoing reports, as expired and not as lifted",
    access: 'control',
    schema: 'GroupDetail',
    answer: dismiss,
  },
  {
    name: 'impact',
    path: '/v1/impact',
    summary: 'The warnings in force at a place, and the shaking there in the last 24 hours',
    query: impactQuery,
    schema: 'Impact',
    answer: impact,
  },
  {
    name: 'history',
    path: '/v1/history',
    summary: 'The reports in the store, newest first',
    query: historyQuerySchema,
    schema: 'HistoryPage',
    answer: history,
  },
  {
    name: 'historyGeoJson',
    path: '/v1/history.geojson',
    summary: 'The reports in the store, a feature each',
    query: historyQuerySchema,
    type: GEOJSON,
    schema: 'FeatureCollection',
    answer: async (call) => {
      const { reports, ...page } = await history(call)
      const outlineOf = await outlinesFor(
        reports.flatMap(reportAreas).flatMap(outlineCodesOf),
        call,
      )
      const features = reports.map((report) => reportFeature(report, outlineOf))
      return { type: 'FeatureCollection', ...page, features }
    },
  },
  {
    name: 'changes',
    path: '/v1/changes',
    summary: 'Server-sent events: report, group, source, freshness and reset',
    query: localeQuery.extend({
      lastEventId: z.string().optional().describe('Where to resume, unless Last-Event-ID says'),
    }),
    type: 'text/event-stream',
    answer: ({ feed, request, query, signal }) =>
      feed.open(request.headers.get('last-event-id') || query.lastEventId, query.locale, signal),
  },
  {
    name: 'sources',
    path: '/v1/sources',
    summary: 'The state and freshness of every source',
    schema: 'Freshness',
    answer: ({ runtime }) => runtime.freshness(),
  },
  control('start'),
  control('stop'),
  control('restart'),
  {
    name: 'health',
    path: '/healthz',
    summary: 'Whether the process answers',
    access: 'open',
    schema: 'Health',
    answer: () => ({ status: 'ok' }),
  },
  {
    name: 'readiness',
    path: '/readyz',
    summary: 'Whether answers can be relied on: caught up, and hearing at least one source',
    access: 'open',
    schema: 'Health',
    answer: readiness,
  },
  {
    name: 'metrics',
    path: '/metrics',
    summary: 'Metrics for Prometheus',
    type: 'text/plain; version=0.0.4; charset=utf-8',
    answer: ({ metrics, feed }) => metrics.text(feed.readers),
  },
  {
    name: 'openApi',
    path: '/openapi.json',
    summary: 'This document',
    access: 'open',
    answer: ({ basePath }) => openApiDocument(routes, basePath),
  },
]

async function oneGroup({ runtime, id, query, signal }: Call): Promise<object> {
  const group = runtime.group(id, query)
  if (group) return { ...runtime.freshness(), ...group }
  const past = runtime.hasStore
    ? await runtime.history({ group: id, limit: 1 }, { signal })
    : undefined
  const groupId = past?.reports[0]?.groupId
  if (groupId)
    throw new HttpProblem(410, `the group has left memory; see /v1/history?group=${groupId}`)
  throw new HttpProblem(404, 'no group has this id')
}

async function dismiss(call: Call): Promise<object> {
  const { runtime, id } = call
  await oneGroup(call)
  await runtime.dismiss(id).catch((error: unknown) => {
    // The request was sound, so a refusal means that the runtime or its store is not working.
    throw error instanceof ClientError ? new HttpProblem(503, error.message) : error
  })
  return oneGroup(call)
}

function impact({ runtime, query, seesPlaces }: Call): Impact {
  const { place, lat, lon, locale, status } = query
  if (place === undefined && lat !== undefined && lon !== undefined) {
    return runtime.impact({ lat, lon }, { locale, status })
  }
  if (place === undefined || lat !== undefined || lon !== undefined) {
    throw new HttpProblem(400, 'bad query: give either place, or both lat and lon')
  }
  if (!seesPlaces)
    throw new HttpProblem(403, 'a public server shows its places only to requests with the token')
  if (!runtime.places.get(place)) throw new HttpProblem(404, 'no configured place has this name')
  return runtime.impact(place, { locale, status })
}

async function history({ runtime, query, signal }: Call): Promise<Freshness & HistoryPage> {
  if (!runtime.hasStore) throw new HttpProblem(501, 'history needs a store; run with --data')
  if (!runtime.isRunning) throw new HttpProblem(503, 'the runtime is not running')
  const page = await runtime.history(query, { signal })
  return { ...runtime.freshness(), ...page }
}

function control(command: SourceCommand): Route {
  return {
    name: command,
    method: 'post',
    path: `/v1/sources/{id}/${command}`,
    summary: `Tells a source to ${command}`,
    access: 'control',
    schema: 'Freshness',
    answer: ({ runtime, id }) => {
      if (!runtime.actors.sources.has(id)) throw new HttpProblem(404, 'no source has this id')
      if (!runtime.isRunning) throw new HttpProblem(503, 'the runtime is not running')
      runtime.command(id, command)
      return runtime.freshness()
    },
  }
}

function readiness({ runtime }: Call): object {
  const { stale, sources } = runtime.freshness()
  if (!runtime.isRunning) throw new HttpProblem(503, 'the runtime is not running')
  if (stale)
    throw new HttpProblem(
      503,
      'reports may be missing: it is catching up, or its store or cluster is failing',
    )
  if (sources.length > 0 && !sources.some(({ healthy }) => healthy))
    throw new HttpProblem(503, 'no source is being heard')
  return { status: 'ok' }
}
