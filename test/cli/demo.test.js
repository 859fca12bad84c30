import { expect, it } from 'vitest'
import { start } from '../support/cli.js'
import { serve } from '../support/servers.js'

it('the demo plays its whole story as a drill, whatever proxy the environment names', async () => {
  const proxy = await serve(() => ({ status: 502 }))
  const running = start(['demo', '--speed', '12', '--json'], {
    env: { http_proxy: proxy.url, no_proxy: '' },
  })
  expect(await running.ended).toBe(0)
  expect(proxy.requests).toEqual([])

  const changes = running.changes()
  const reports = changes.flatMap(({ report }) => report ?? [])
  const statesOf = (test) => reports.filter(test).map(({ state }) => state)
  expect(new Set(reports.map(({ status }) => status))).toEqual(new Set(['drill']))
  expect(statesOf(({ source, revision }) => source === 'wolfx' && revision.serial === 1)).toEqual([
    'ongoing',
    'covered',
  ])
  expect(statesOf(({ level }) => level === 'advisory')).toContain('covered')
  const emsc = changes.filter(({ id }) => id === 'emsc').map(({ state }) => state)
  expect(emsc.join()).toMatch(/,connected,backoff,.*,connected/)

  const groups = changes.filter(({ type }) => type === 'group')
  expect(groups.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['merged', 'split']))
  expect([groups.at(-1).group.ongoing, groups.at(-1).group.units.length]).toEqual([false, 5])
  expect(running.stderr).toMatch(/Home: the shaking has begun/)
  expect(running.stderr).toMatch(/Phone: [^\n]*Tsunami warning[^]*Phone: [^\n]*lifted/i)
})
