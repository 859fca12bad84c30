import { inspect as print } from 'node:util'
import { createInspector } from '@statelyai/inspect'
import { describe, expect, it, onTestFinished } from 'vitest'
import { MAX_REPORT_ACTORS } from '../../actors/ledger-inspection.ts'
import { startInspector } from '../../src/inspect/index.ts'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { ask, listenTo } from '../support/api.js'
import { describeInBrowser, openPage } from '../support/browser.js'
import { folder, start } from '../support/cli.js'
import { lifting, quake, report, warning } from '../support/feeds.js'
import { run, steered, until } from '../support/runtime.js'

async function relayed() {
  const inspector = await startInspector()
  onTestFinished(() => inspector.close())
  const lab = steered()
  return { ...inspector, lab, ...(await run([lab.source], { inspect: inspector.inspect })) }
}

/** Each actor as `parent/name`, with its latest state. */
function picture(messages) {
  const actors = messages.filter(({ type }) => type === '@xstate.actor')
  const nameOf = (id) => actors.find(({ sessionId }) => sessionId === id)?.name ?? ''
  const stateOf = (id) =>
    messages.findLast(({ sessionId, snapshot }) => snapshot && sessionId === id).snapshot
  return Object.fromEntries(
    actors.map(({ parentId, name, sessionId }) => [
      `${nameOf(parentId)}/${name}`,
      stateOf(sessionId).value ?? stateOf(sessionId).status,
    ]),
  )
}

describe('the inspect option', () => {
  it("shows Stately's own inspector one system, with readable names and no reports", async () => {
    const messages = []
    const { inspect } = createInspector({
      send: (message) => messages.push(JSON.parse(JSON.stringify(message))),
    })
    const lab = steered()
    await run([lab.source], { inspect })
    await lab.send(report('bulk'))
    await until(() =>
      expect(picture(messages)).toEqual({
        '/supervisor': { running: 'watching' },
        'supervisor/lab': { running: 'connected' },
        'lab/run': 'active',
      }),
    )
    expect(new Set(messages.map(({ rootId }) => rootId)).size).toBe(1)
    expect(JSON.stringify(messages)).not.toContain('bulk')
  })
})

describe('an inspector', () => {
  async function watched(options) {
    const events = []
    const lab = steered()
    const running = await run([lab.source], { inspect: (event) => events.push(event), ...options })
    const sentTo = (id) =>
      events
        .filter(({ type, actorRef }) => type === '@xstate.event' && actorRef.id === id)
        .map(({ event }) => event)
    const reportActors = () =>
      events
        .filter(
          ({ type, actorRef }) => type === '@xstate.actor' && actorRef.id.startsWith('report '),
        )
        .map(({ actorRef }) => actorRef.getSnapshot())
    return { ...running, lab, sentTo, reportActors }
  }

  it('sees the supervisor take reports, merge and split, and nothing of their content', async () => {
    const { lab, runtime, sentTo } = await watched({ store: sqliteStore(folder()) })
    const other = (serial, lon) => quake('bulk', 6, { catalog: 'other', serial, lon })
    for (const sent of [[quake('a', 6), other(1, 100)], other(2, 142), other(3, 100)]) {
      await lab.send(sent)
      runtime.snapshot()
    }
    const seen = sentTo('supervisor').filter(({ type, count }) => count || type.startsWith('group'))
    expect([...new Set(seen.map(({ type }) => type))]).toEqual([
      'reports',
      'group.merged',
      'group.split',
    ])
    expect(sentTo('store').map(({ type }) => type)).toContain('committed')
    const all = [sentTo('supervisor'), sentTo('store')]
    expect(print(all, { depth: null, showHidden: true }) + JSON.stringify(all)).not.toContain(
      'bulk',
    )
  })

  it('sees each ongoing report as an actor, until it is covered or expires', async () => {
    const { lab, clock, reportActors } = await watched()
    const states = () => reportActors().map(({ value, status }) => `${value} ${status}`)
    await lab.send([warning('w'), report('brief', { invalidatedAt: '2030-01-01T01:00:00Z' })])
    await lab.send(quake('not ongoing', 5))
    expect(states()).toEqual(['ongoing active', 'ongoing active'])
    await lab.send(lifting('w', 2))
    clock.advance(2 * 3_600_000)
    expect(states()).toEqual(['covered stopped', 'expired stopped'])
  })

  it('sees a bounded number of them, and the next as one ends', async () => {
    const { lab, runtime, reportActors } = await watched()
    const active = () => reportActors().filter(({ status }) => status === 'active').length
    await lab.send(Array.from({ length: MAX_REPORT_ACTORS + 5 }, (_, n) => warning(`w${n}`)))
    await lab.send(lifting('w0', 2))
    expect([active(), reportActors().length]).toEqual([MAX_REPORT_ACTORS, MAX_REPORT_ACTORS + 1])
    await runtime.stop()
    expect(active()).toBe(0)
  })
})

describe('the relay', () => {
  it('gives a late viewer each living actor with its definition and state, and then what happens', async () => {
    const { url, lab, runtime } = await relayed()
    runtime.add(steered('gone').source)
    runtime.remove('gone')
    for (let count = 0; count < 50; count++) runtime.restart('lab')
    await lab.send(report('a'))
    const { events } = await listenTo(`${url}events`)
    const messages = () => events.map(({ data }) => data)
    await until(() => expect(messages()).toHaveLength(6))
    expect(picture(messages())['supervisor/lab']).toEqual({ running: 'connected' })
    expect(Object.keys(JSON.parse(messages()[1].definition).states)).toContain('backoff')
    runtime.command('lab', 'stop')
    await until(() => expect(picture(messages())['supervisor/lab']).toBe('stopped'))
  })

  it('refuses other origins and host names', async () => {
    const { url } = await relayed()
    for (const headers of [
      { origin: 'https://stately.ai' },
      { origin: 'http://127.0.0.1:1' },
      { host: 'example.org' },
    ]) {
      expect((await ask(`${url}events`, { headers })).status).toBe(403)
    }
  })

  it('cuts off a viewer that does not read', async () => {
    const { url, lab } = await relayed()
    const stream = await listenTo(`${url}events`)
    stream.response.pause()
    const { error } = await lab.current()
    for (let count = 0; count < 8000; count++) error(new Error('x'.repeat(600)))
    await new Promise((resolve) => setTimeout(resolve))
    stream.response.resume()
    await until(() => expect(stream.ended).toBe(true))
    expect(stream.events.length).toBeLessThan(16_000)
  })
})

describeInBrowser("the inspector's page", () => {
  /** Does what `createBrowserReceiver` of @statelyai/inspect does, in the hosted page's place. */
  const STAND_IN = `<script>
    messages = []
    addEventListener('message', ({ data }) => typeof data._version === 'string' && messages.push(data))
    parent.postMessage({ type: '@statelyai.connected' }, '*')
  </script>`

  it('says when the inspector cannot be loaded, and links to the dashboard', async () => {
    const dashboardUrl = 'http://127.0.0.1:8080/#chart=usgs'
    const inspector = await startInspector({ dashboardUrl: () => dashboardUrl })
    onTestFinished(() => inspector.close())
    // The test's browser refuses every host but loopback.
    const { page } = await openPage(inspector.url)
    expect(await page.getByRole('link').getAttribute('href')).toBe(dashboardUrl)
    expect(await page.getByRole('status').textContent()).toContain('could not be loaded')
  })

  it("passes the demo's live actors to a stand-in for stately.ai", async () => {
    const url = await start(['demo', '--inspect', '--speed', '4', '--stay']).url('Inspector')
    const { page, errors } = await openPage()
    await page.route('https://stately.ai/inspect', (route) =>
      route.fulfill({ contentType: 'text/html', body: STAND_IN }),
    )
    await page.goto(url)
    const seen = async () => picture(await page.frames()[1].evaluate('messages'))
    await until(
      async () =>
        expect(await seen()).toMatchObject({
          'supervisor/jma': { running: 'connected' },
          'supervisor/emsc': 'backoff',
        }),
      40_000,
    )
    expect([await page.getByRole('status').textContent(), errors]).toEqual(['Live', []])
  })
})
