import { createServer, type ServerResponse } from 'node:http'
import { createInspector } from '@statelyai/inspect'
import type { InspectionEvent } from 'xstate'
import { isLoopback } from '../server/access.ts'
import { listen, shutDown } from '../server/listen.ts'
import { pageHtml, pageScript } from './page.ts'

/** The options of `startInspector`. */
export interface InspectorOptions {
  /** Default: any that is free. */
  port?: number
  /** Where the inspector's own page is. Default `https://stately.ai/inspect`. */
  inspectorUrl?: string
  /** Where to send a reader whose browser cannot load that page. A function is asked at each visit. */
  dashboardUrl?: string | (() => string | undefined)
}

/** A relay on loopback between a runtime and a browser. */
export interface Inspector extends AsyncDisposable {
  /** Give this to `createRuntime`. */
  inspect: (event: InspectionEvent) => void
  /** Open this in a browser. */
  url: string
  close(): Promise<void>
}

/** A viewer that is this far behind is cut off. Its page then starts afresh. */
const MAX_BACKLOG_BYTES = 4 * 1024 * 1024

type Viewer = (event: InspectionEvent) => void

/**
 * Serves a page that opens the Stately inspector on live actors.
 *
 * @example
 * const { inspect, url } = await startInspector()
 * const runtime = createRuntime({ sources, inspect })
 */
export async function startInspector(options: InspectorOptions = {}): Promise<Inspector> {
  const inspectorUrl = new URL(options.inspectorUrl ?? 'https://stately.ai/inspect')
  /** For a late viewer: how each living actor was announced, and its latest snapshot. */
  const actors = new Map<string, [announced: InspectionEvent, latest?: InspectionEvent]>()
  const viewers = new Set<Viewer>()

  const inspect = (event: InspectionEvent): void => {
    const { sessionId } = event.actorRef
    if (event.type === '@xstate.actor') {
      actors.set(sessionId, [event])
    } else if (event.type === '@xstate.snapshot') {
      const known = actors.get(sessionId)
      if (event.snapshot.status !== 'active') actors.delete(sessionId)
      else if (known) known[1] = event
    } else if (event.type !== '@xstate.event') return
    for (const viewer of viewers) viewer(event)
  }

  const server = createServer(({ url, headers: { host = '', origin } }, response) => {
    const send = (status: number, type: string, body?: string): void => {
      response.writeHead(status, {
        'content-type': type,
        'cache-control': 'no-store',
        'x-frame-options': 'DENY',
      })
      if (body === undefined) response.flushHeaders()
      else response.end(body)
    }
    if (!isLoopback(host.replace(/:\d+$/, '')) || (origin && origin !== `http://${host}`)) {
      send(403, 'text/plain', "Only the relay's own page may ask.")
    } else if (url === '/') {
      send(200, 'text/html', pageHtml(inspectorUrl, dashboardOf(options)))
    } else if (url === '/page.js') {
      send(200, 'text/javascript', pageScript(inspectorUrl))
    } else if (url === '/events') {
      send(200, 'text/event-stream')
      const viewer = viewerOn(response)
      for (const [announced] of actors.values()) viewer(announced)
      for (const [, latest] of actors.values()) if (latest) viewer(latest)
      viewers.add(viewer)
      response.on('close', () => viewers.delete(viewer))
    } else {
      send(404, 'text/plain', 'Not found.')
    }
  })
  const close = (): Promise<void> => shutDown(server)
  return {
    inspect,
    url: `${await listen(server, options.port)}/`,
    close,
    [Symbol.asyncDispose]: close,
  }
}

function dashboardOf({ dashboardUrl }: InspectorOptions): URL | undefined {
  const url = typeof dashboardUrl === 'function' ? dashboardUrl() : dashboardUrl
  return url !== undefined && URL.canParse(url) ? new URL(url) : undefined
}

/** Stately's own code turns events into its messages, later and outside the actors' transitions. */
function viewerOn(response: ServerResponse): Viewer {
  const { inspect } = createInspector({
    send: (message) => {
      if (response.writableLength > MAX_BACKLOG_BYTES) response.destroy()
      else if (!response.destroyed) response.write(`data: ${JSON.stringify(message)}\n\n`)
    },
  })
  return (event) => inspect.next?.(event)
}
