import { setMaxListeners } from 'node:events'
import { Hono } from 'hono'
import { compress } from 'hono/compress'
import { choosePolicy } from '../../actors/deadline.ts'
import { ClientError } from '../../actors/errors.ts'
import { Engine } from '../runtime/engine.ts'
import type { Runtime } from '../runtime/runtime.ts'
import { Access, type AccessOptions } from './access.ts'
import { ChangeFeed } from './change-feed.ts'
import { dashboardRoutes } from './dashboard-routes.ts'
import { dashboardFile } from './dashboard.ts'
import {
  CLIENT_LEFT,
  underDeadline,
  type DeadlineHandler,
  type DeadlinePolicy,
} from './deadlines.ts'
import { Metrics } from './metrics.ts'
import { checkApiOptions } from './options.ts'
import { preferredLocale, readQuery } from './parameters.ts'
import { HttpProblem, problem } from './problem.ts'
import type { Call, Route } from './route.ts'
import { routes } from './routes.ts'

/** The options of `createApi`. */
export interface ApiOptions extends AccessOptions {
  /** Where it is mounted, such as `/hazards`. */
  basePath?: string
  /**
   * Policies by name: milliseconds, `false` for none, or a whole policy. One that is named like a
   * route's operation id is that route's. `default` is 30 s unless set, and `changes` has none.
   */
  deadlines?: Readonly<Record<string, number | false | DeadlinePolicy>>
}

/** The HTTP API and the dashboard, for any server that speaks `Request` and `Response`. */
export interface Api {
  fetch: (request: Request) => Promise<Response>
  /** Puts a route of your own under a deadline: a policy's name, or a policy. Access is up to you. */
  withDeadline: (
    handler: DeadlineHandler,
    policy?: string | number | false | DeadlinePolicy,
  ) => (request: Request) => Promise<Response>
  /** Aborts the requests under way and ends the change streams. Stopping the runtime does too. */
  close: () => void
}

/**
 * Makes the API of a runtime. It listens nowhere: mount it, or use `serve`.
 *
 * @example
 * const api = createApi(runtime, { basePath: '/hazards', public: true })
 * app.all('/hazards/*', (context) => api.fetch(context.req.raw))
 */
export function createApi(runtime: Runtime, options: ApiOptions = {}): Api {
  checkApiOptions(options)
  if (!(runtime instanceof Engine)) throw new ClientError('give a runtime from createRuntime')
  const { basePath = '' } = options
  const { clock } = runtime.environment
  const log = runtime.environment.log.child({ source: 'server' })
  const policies = { changes: false as const, ...options.deadlines }
  const access = new Access(options)

  const life = new AbortController()
  const stopping = life.signal
  setMaxListeners(0, stopping)
  const feed = new ChangeFeed(runtime, stopping)
  const metrics = new Metrics(runtime, stopping)
  const watching = runtime.actors.supervisor.subscribe({ complete: () => life.abort() })

  const guarded = (
    name: string,
    handler: DeadlineHandler,
    choice?: string | number | false | DeadlinePolicy,
  ): Api['fetch'] => {
    const chosen =
      typeof choice === 'object' ? choice : choosePolicy<DeadlinePolicy>(policies, choice)
    const policy = typeof chosen === 'object' ? chosen : { timeoutMs: chosen }
    return async (request) => {
      const began = performance.now()
      const response = await underDeadline({ clock, stopping }, policy, handler, request).catch(
        failure,
      )
      const status = request.signal.aborted ? CLIENT_LEFT : response.status
      // The query is never logged, since it can hold the point where a reader is.
      const { pathname: path } = new URL(request.url)
      metrics.countRequest(name, status)
      log[status < 400 ? 'debug' : 'info'](
        { method: request.method, path, status, ms: Math.round(performance.now() - began) },
        'request',
      )
      return response
    }
  }

  const failure = (error: unknown): Response => {
    if (error instanceof HttpProblem) return problem(error.status, error.message)
    if (error instanceof ClientError) return problem(400, error.message)
    runtime.fail('server', error)
    return problem(500, "something went wrong; the server's log says what")
  }

  const app = new Hono().basePath(basePath)
  // It leaves the change stream alone, whose events must not wait for a block to fill.
  app.use(compress())
  for (const route of [...routes, ...dashboardRoutes]) {
    const path = route.path.replace('{id}', ':id')
    const method = (route.method ?? 'get').toUpperCase()
    const policy = Object.hasOwn(policies, route.name) ? route.name : undefined
    app.on(method, path, ({ req }) => {
      const handler: DeadlineHandler = (request, { signal }) =>
        access.refusal(request, route.access ?? 'read') ??
        answer(route, {
          runtime,
          feed,
          metrics,
          basePath,
          request,
          signal,
          seesPlaces: access.showsPlacesTo(request),
          id: req.param('id') ?? '',
        })
      return guarded(route.name, handler, policy)(req.raw)
    })
    app.options(
      path,
      ({ req }) => access.refusal(req.raw, 'open') ?? new Response(null, { status: 204 }),
    )
    app.all(path, () =>
      problem(405, `use ${method}`, { allow: method === 'GET' ? 'GET, HEAD' : method }),
    )
  }
  const page = (request: Request, asset?: string): Promise<Response> =>
    guarded('dashboard', () => access.refusal(request, 'open') ?? dashboardFile(asset))(request)
  app.get('/assets/:name', ({ req }) => page(req.raw, req.param('name')))
  app.get('*', (context) => {
    // The page's links are relative, so its own address must end in a slash.
    if (context.req.path === basePath) return context.redirect(`${basePath}/`)
    return context.req.path === `${basePath}/` ? page(context.req.raw) : context.notFound()
  })
  app.notFound(() => problem(404, 'there is nothing at this path; see /openapi.json'))

  return {
    fetch: async (request) => {
      const response = await app.fetch(request)
      const headers = { 'x-content-type-options': 'nosniff', ...access.corsHeaders(request) }
      for (const [name, value] of Object.entries(headers)) response.headers.set(name, value)
      return response
    },
    withDeadline: (handler, policy) => guarded('own', handler, policy),
    close: () => {
      watching.unsubscribe()
      life.abort()
    },
  }
}

async function answer(route: Route, call: Omit<Call, 'query'>): Promise<Response> {
  const { request, runtime } = call
  const headers = {
    'content-type': route.type ?? 'application/json',
    'cache-control': 'no-store',
    // Or nginx would hold the change stream back.
    'x-accel-buffering': 'no',
  }
  // Nobody would ever read a stream that was opened for this.
  if (request.method === 'HEAD' && route.name === 'changes') return new Response(null, { headers })
  const query: Call['query'] = route.query ? readQuery(route.query, new URL(request.url)) : {}
  query.locale ??= preferredLocale(request.headers.get('accept-language'), (locale) =>
    runtime.views.speaks(locale),
  )
  const value = await route.answer({ ...call, query })
  const isBody = typeof value === 'string' || value instanceof ReadableStream
  return new Response(isBody ? value : JSON.stringify(value), { headers })
}
