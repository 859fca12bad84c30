import { createServer } from 'node:http'
import { setImmediate } from 'node:timers/promises'
import { getRequestListener } from '@hono/node-server'
import type { Runtime } from '../runtime/runtime.ts'
import { isLoopback } from './access.ts'
import { createApi, type ApiOptions } from './api.ts'
import { listen, shutDown } from './listen.ts'
import { checkServeOptions, DEFAULT_HOST } from './options.ts'
import { problem } from './problem.ts'

/** The options of `serve`. */
export interface ServeOptions extends ApiOptions {
  /** Default: any that is free. */
  port?: number
  /** Default `127.0.0.1`. Any but loopback needs `token` or `public`. */
  host?: string
}

/** A listening API. */
export interface Server extends AsyncDisposable {
  /** The dashboard's address. */
  url: string
  /** Aborts the requests under way, and stops listening. */
  close(): Promise<void>
}

/** A client that takes none of its answer for this long is cut off. */
const STALL_MS = 60_000

/** Serves a runtime's API and dashboard. On loopback, `localControl` is on unless you turn it off. */
export async function serve(runtime: Runtime, options: ServeOptions = {}): Promise<Server> {
  checkServeOptions(options)
  const { port, host = DEFAULT_HOST, localControl = true, ...rest } = options
  const api = createApi(runtime, { ...rest, localControl: localControl && isLoopback(host) })
  const listener = getRequestListener(api.fetch, {
    overrideGlobalObjects: false,
    errorHandler: () => problem(400, "the request's host or path is not valid"),
  })
  const server = createServer((request, response) => void listener(request, response))
  server.setTimeout(STALL_MS, (socket) => socket.writableLength > 0 && socket.destroy())
  const origin = await listen(server, port, host).catch((error: unknown) => {
    api.close()
    throw error
  })
  const close = async (): Promise<void> => {
    api.close()
    // One turn, in which the aborted requests get their answers.
    await setImmediate()
    await shutDown(server)
  }
  return { url: `${origin}${rest.basePath ?? ''}/`, close, [Symbol.asyncDispose]: close }
}
