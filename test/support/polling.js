import { expect } from 'vitest'
import { run, until } from './runtime.js'
import { serve } from './servers.js'

/** No other timer has this length, so the clock shows when a poll is over. */
const PERIOD_MS = 77_000

/**
 * Runs one polled source against `files`, which has an answer or a function for each path.
 * `makeSource` is given the server's URL and the options that the source needs for this.
 */
export async function pollFiles(files, makeSource, options) {
  const server = await serve((request) => {
    const url = new URL(request.url, 'http://feed.invalid')
    const file = files[url.pathname] ?? { status: 410 }
    return typeof file === 'function' ? file(url, request) : file
  })
  const settings = { defaultPeriodMs: PERIOD_MS, heartbeatTimeoutMs: false, deadline: false }
  const running = await run([makeSource(server.url, settings)], options)
  const idle = () => until(() => expect(running.clock.pending).toContain(PERIOD_MS))
  await idle()
  return {
    ...running,
    requests: server.requests,
    asked: () => server.requests.map((request) => request.url),
    /** Lets at least one period pass, and waits for the poll that follows. */
    poll: (ms = PERIOD_MS) => {
      running.clock.advance(ms)
      return idle()
    },
    ongoing: () => running.runtime.snapshot({ ongoing: true }).groups.map(({ summary }) => summary),
  }
}
