import { z } from 'zod'
import type { SourceCommand } from '../../actors/supervisor.ts'
import type { Engine } from '../runtime/engine.ts'
import { groupQuerySchema, historyQuerySchema } from '../query/queries.ts'
import type { Freshness, HistoryPage } from '../query/snapshot.ts'
import type { GroupQuery } from '../query/views.ts'
import type { AccessLevel } from './access.ts'
import type { ChangeFeed } from './change-feed.ts'
import { groupFeature, reportFeature } from './geojson.ts'
import type { Metrics } from './metrics.ts'
import { openApiDocument } from './openapi.ts'
import { Problem } from './problem.ts'
import type { schemas } from './schemas.ts'

/** What a route is given. */
export interface Call {
  runtime: Engine
  feed: ChangeFeed
  metrics: Metrics
  basePath: string
  request: Request
  /** From the path. */
  id: string
  /** Checked against the route's `query`, with the locale that the reader prefers. */
  query: GroupQuery & { group?: string; lastEventId?: string }
  signal: AbortSignal
}

export interface Route {
  /** Its OpenAPI operation id. A deadline policy of this name applies to it. */
  name: string
  method?: 'post'
  path: string
  summary: string
  /** Default `read`. */
  access?: AccessLevel
  query?: z.ZodObject
  /** Default JSON. */
  type?: string
  schema?: keyof typeof schemas
  /** Returns text or a stream to be sent as it is, or else a value to be sent as JSON. */
  answer: (call: Call) => unknown
}

const GEOJSON = 'application/geo+json'
const DEFAULT_GROUPS = 1_000

const groupsQuery = groupQuerySchema.extend({ limit: z.int().min(1).max(5_000).optional() })
const localeQuery = groupQuerySchema.pick({ locale: true })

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
    answer: ({ runtime, query }) => {
      const { groups, ...page } = runtime.snapshot({ limit: DEFAULT_GROUPS, ...query })
      return {
        type: 'FeatureCollection',
        ...page,
        features: groups.map((group) => groupFeature(group, () => undefined)),
      }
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
      return {
        type: 'FeatureCollection',
        ...page,
        features: reports.map((report) => reportFeature(report, () => undefined)),
      }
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
  if (groupId) throw new Problem(410, `the group has left memory; see /v1/history?group=${groupId}`)
  throw new Problem(404, 'no group has this id')
}

async function history({ runtime, query, signal }: Call): Promise<Freshness & HistoryPage> {
  if (!runtime.hasStore) throw new Problem(501, 'history needs a store; run with --data')
  if (!runtime.isRunning) throw new Problem(503, 'the runtime is not running')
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
      if (!runtime.actors.sources.has(id)) throw new Problem(404, 'no source has this id')
      if (!runtime.isRunning) throw new Problem(503, 'the runtime is not running')
      runtime.command(id, command)
      return runtime.freshness()
    },
  }
}

function readiness({ runtime }: Call): object {
  const { stale, sources } = runtime.freshness()
  if (!runtime.isRunning) throw new Problem(503, 'the runtime is not running')
  if (stale)
    throw new Problem(
      503,
      'reports may be missing: it is catching up, or its store or cluster is failing',
    )
  if (sources.length > 0 && !sources.some(({ healthy }) => healthy))
    throw new Problem(503, 'no source is being heard')
  return { status: 'ok' }
}
