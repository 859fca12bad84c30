import { readdirSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { folder, start, tremorline } from '../support/cli.js'
import { describeCorpus, readCorpus } from '../support/corpus.js'
import { lines, report, warning } from '../support/feeds.js'
import { until } from '../support/runtime.js'
import { serve, serveSocket } from '../support/servers.js'

const statesOf = (running, id) =>
  running
    .changes()
    .filter((change) => change.id === id)
    .map(({ state }) => state)
const newReports = (running) =>
  running.changes().flatMap(({ report, previous }) => (report && !previous ? report : []))

describe('run', () => {
  it('prints a change a line, logs apart, and exits cleanly at Ctrl-C in the middle of a request', async () => {
    const [feed, silent] = [await serve(() => lines(report('a'))), await serve(() => undefined)]
    const running = start(['run', `reports=${feed.url}/?a=b`, `reports=${silent.url}`, '--json'])
    await until(() => expect([newReports(running).length, silent.requests.length]).toEqual([1, 1]))
    expect(await running.stop()).toBe(0)
    expect([statesOf(running, 'reports'), statesOf(running, 'reports-2')]).toEqual([
      ['disconnected', 'connected', 'stopped'],
      ['disconnected', 'stopped'],
    ])
    expect(running.changes().filter(({ type }) => type === 'group')).toHaveLength(1)
    expect(
      running.stderr
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).source),
    ).toContain('reports-2')
  })

  it('rotates a recording as the config says', async () => {
    const socket = await serveSocket()
    const sources = [{ use: 'reports', url: socket.url }]
    const record = { path: 'feeds.jsonl', maxBytes: 1, keep: 2 }
    const cwd = folder({ 'tremorline.yaml': { sources, record } })
    const running = start(['run', '--json'], { cwd })
    await until(() => expect(statesOf(running, 'reports')).toContain('connected'))
    for (const [index, id] of ['a', 'b', 'c', 'd', 'e'].entries()) {
      socket.send(report(id))
      await until(() => expect(newReports(running)).toHaveLength(index + 1))
    }
    await running.stop()
    expect(readdirSync(cwd).sort().join(' ')).toBe(
      'feeds.jsonl feeds.jsonl.1 feeds.jsonl.2 tremorline.yaml',
    )
  })

  it('faults on 401, says what to do, and goes on with the other sources', async () => {
    const [locked, socket] = [await serve(() => ({ status: 401 })), await serveSocket()]
    const running = start([
      'run',
      `usgs=${locked.url}/?key=hunter2`,
      `reports=${socket.url}`,
      '--locale',
      'ja',
    ])
    await until(() => expect(running.stdout).toContain('usgs 障害 · reports 接続中'))
    socket.send(report('a'))
    await until(() => expect(running.stdout).toContain('│ Report a · Lab'))
    expect(running.stderr).toContain(
      `usgs: ${locked.url}/ answered 401 Unauthorized; check the source's API key`,
    )
    expect(await running.stop('SIGTERM')).toBe(0)
  })

  it('shows a stored warning again after a restart, though not as news', async () => {
    const cwd = folder({ 'feed.jsonl': lines(warning('w'), report('a')) })
    const printed = []
    for (const _ of [1, 2]) {
      const running = start(['run', 'reports=feed.jsonl', '--data', 'data'], { cwd })
      await until(() => expect(running.stdout).toMatch(/(?=[^]*reports connected)[^]*█ Report w/))
      await running.stop()
      printed.push(running.stdout.match(/Report \w/g))
    }
    expect(printed).toEqual([['Report w', 'Report a'], ['Report w']])
  })

  it('says when its port is taken', async () => {
    const taken = await serve(() => '')
    const result = await tremorline([
      'run',
      `reports=${taken.url}`,
      '--port',
      new URL(taken.url).port,
    ])
    expect(result).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('cannot listen on port'),
    })
  })
})

describeCorpus('run on captured messages', () => {
  it('rides out a 503, rubbish and a silent socket, and repeats no report', async () => {
    const hour = readCorpus('usgs/summary/all_hour-2017-12-03.geojson')
    const answers = [{ status: 503 }, hour, '<html>', hour.subarray(0, 999)]
    const feed = await serve(() => answers.shift() ?? hour)
    const push = (socket) =>
      ['rubbish', readCorpus('emsc/ws-create-20250305_0000090.json')].forEach((message) =>
        socket.send(message),
      )
    const socket = await serveSocket(push, undefined, { autoPong: false })
    const backoff = { initialMs: 20 }
    const sources = [
      { use: 'usgs', url: feed.url, defaultPeriodMs: 20, minimumPeriodMs: 20, backoff },
      { use: 'emsc', url: socket.url, pingIntervalMs: 200, backoff },
    ]
    const running = start(['run', '--json'], { cwd: folder({ 'tremorline.yaml': { sources } }) })
    await until(() =>
      expect([feed.requests.length > 7, socket.connections() > 2]).toEqual([true, true]),
    )
    expect(await running.stop()).toBe(0)
    const count = (id) => newReports(running).filter(({ source }) => source === id).length
    expect([count('usgs'), count('emsc')]).toEqual([JSON.parse(hour).features.length, 1])
    for (const id of ['usgs', 'emsc'])
      expect(statesOf(running, id).join()).toContain('backoff,disconnected,connected')
  })
})
