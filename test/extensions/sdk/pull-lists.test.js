import { describe, expect, it } from 'vitest'
import { reports } from '../../../extensions/index.ts'
import { defineExtension, pullLists } from '../../../extensions/sdk/index.ts'
import { lines, report } from '../../support/feeds.js'
import { run, until } from '../../support/runtime.js'
import { serve } from '../../support/servers.js'

const PERIOD = 77_000

/** Polls `/a` with `/b` and `/c` beside it. `answers` overrides what a path gives. */
async function listen(answers) {
  const server = await serve(({ url }) => answers[url] ?? lines(report(url)))
  const worker = () =>
    pullLists({ url: `${server.url}/a`, defaultPeriodMs: PERIOD, beside: () => ['b', 'c'] })
  const running = await run([defineExtension({ ...reports.extension, worker })()])
  const heard = () => running.added().map(({ unitKeys }) => unitKeys[0].id)
  return { ...running, server, heard }
}

describe('pullLists', () => {
  it('takes what each list first holds for history, and what comes later for news', async () => {
    const answers = {}
    const { changes, wake, heard, clock } = await listen(answers)
    await until(() => expect(clock.pending).toContain(PERIOD))
    Object.assign(answers, { '/a': { status: 304 }, '/b': lines(report('new'), report('/b')) })
    await wake(PERIOD)
    await until(() => expect(heard()).toEqual(['/a', '/b', '/c', 'new']))
    const history = changes.filter(({ type }) => type === 'report').map((change) => change.history)
    expect(history).toEqual([true, true, true, undefined])
  })

  it('reads the others when the first list fails', async () => {
    const { heard, status } = await listen({ '/a': { status: 503 } })
    await until(() => expect(status().state).toBe('backoff'))
    expect(heard()).toEqual(['/b', '/c'])
  })

  it('is disconnected for as long as one list is out of reach', async () => {
    const answers = { '/b': { status: 503 } }
    const { heard, status, errors, wake, clock } = await listen(answers)
    await until(() => expect(clock.pending).toContain(PERIOD))
    expect([heard(), status().state]).toEqual([['/a', '/c'], 'disconnected'])
    expect(errors.map(({ message }) => message)).toEqual([
      expect.stringContaining('/b answered 503'),
    ])
    delete answers['/b']
    await wake(PERIOD)
    await until(() => expect([heard().at(-1), status().state]).toEqual(['/b', 'connected']))
  })

  it.each([
    ['/a', 'rubbish'],
    ['/b', 'rubbish'],
    ['/b', { status: 400 }],
  ])('does not look healthy while %s gives %j', async (path, answer) => {
    const { heard, status, clock } = await listen({ [path]: answer })
    await until(() => expect(clock.pending).toContain(PERIOD))
    expect([heard().length, status().healthy]).toEqual([2, false])
  })

  it('asks for nothing more when told to slow down', async () => {
    const { server, status } = await listen({ '/a': { status: 429 } })
    await until(() => expect(status().state).toBe('backoff'))
    expect(server.requests).toHaveLength(1)
  })
})
