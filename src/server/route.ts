import type { z } from 'zod'
import type { GroupQuery } from '../query/views.ts'
import type { Engine } from '../runtime/engine.ts'
import type { AccessLevel } from './access.ts'
import type { ChangeFeed } from './change-feed.ts'
import type { Metrics } from './metrics.ts'
import type { schemas } from './schemas.ts'

/** The parameters of all routes. Each route is given only those that its own schema allows. */
interface Parameters extends GroupQuery {
  group?: string
  lastEventId?: string
  place?: string
  lat?: number
  lon?: number
  code?: string[]
}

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
  query: Parameters
  /** Whether the reader may know of the configured places. */
  seesPlaces: boolean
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
