import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { folder, start, tremorline } from '../support/cli.js'
import { lines, report, warning } from '../support/feeds.js'
import { until } from '../support/runtime.js'
import { serve, serveSocket } from '../support/servers.js'

const live = (id) => warning(id, 1, { issuedAt: new Date().toISOString() })
const titles = ({ requests }) => requests.map(({ body }) => JSON.parse(body).data.report.title)

describe('check', () => {
  const check = (config, env) =>
    tremorline(['check'], { cwd: folder({ 'tremorline.yaml': config }), env })

  it('says what would run, shows no secret and connects to nothing', async () => {
    const { url, host, server } = await serve(() => 'ok')
    let connections = 0
    server.on('connection', () => (connections += 1))
    const config = {
      data: 'data',
      sources: [{ use: 'reports', url: `${url}/?key=hunter2` }],
      places: { home: { lat: 35.68, lon: 139.77 } },
      outlines: [{ scheme: 'A', url }],
      homeAssistant: { mqtt: `mqtt://me:hunter2@${host}` },
      notify: [{ name: 'mine', when: { at: 'home' }, webhook: { url: '${HOOK}' } }],
    }
    const { status, stdout, stderr } = await check(config, { HOOK: `${url}/hunter2` })
    expect([status, stderr, connections]).toEqual([0, '', 0])
    expect(stdout).toContain(`reports (${host})`)
    expect(stdout).toMatch(new RegExp(`Rules\n  mine \\(webhook at ${host}\\): .*home.*\n\n`))
    expect(stdout).not.toContain('hunter2')
  })

  it('lists all that cannot work, and exits 1', async () => {
    const { status, stderr } = await check({
      sources: [{ use: 'reports', url: 'missing.jsonl' }],
      homeAssistant: { mqtt: 'mqtt://127.0.0.1:1', sources: ['jam'] },
      notify: [
        { when: { source: 'reprots', hazard: 'earthqake' }, slack: { url: 'http://127.0.0.1:1' } },
      ],
    })
    expect(status).toBe(1)
    for (const fault of ['missing.jsonl', '"reprots"', '"earthqake"', '"jam"', 'no "places"']) {
      expect(stderr).toContain(fault)
    }
  })

  it('exits 1 for what would stop the start', async () => {
    const sources = [{ use: 'reports', url: 'http://127.0.0.1:1', deadline: 'slow' }]
    expect(await check({ sources })).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('tremorline.yaml: no deadline is named "slow"'),
    })
  })
})

describe('SIGHUP', () => {
  it('keeps the old config if the new one is bad, and else applies what has changed', async () => {
    const [kept, dropped, added] = [await serveSocket(), await serveSocket(), await serveSocket()]
    const [gone, mended] = [await serve(() => ({ status: 410 })), await serve(() => 'ok')]
    const source = (id, { url }) => ({ use: 'reports', id, url })
    const config = {
      sources: [source('dropped', dropped)],
      notify: [{ webhook: { url: gone.url } }],
    }
    const cwd = folder({ 'c.yaml': config })
    const running = start(['run', `reports=${kept.url}`, '--config', 'c.yaml'], { cwd })
    const reload = async (next, says) => {
      writeFileSync(join(cwd, 'c.yaml'), next && JSON.stringify(next))
      running.child.kill('SIGHUP')
      await until(() => expect(running.stdout + running.stderr).toContain(says))
    }
    await until(() => expect(kept.sockets.clients.size + dropped.sockets.clients.size).toBe(2))
    kept.send(live('a'))
    await until(() => expect(running.stderr).toContain('suspended'))

    const next = {
      locale: 'ja',
      sources: [source('added', added)],
      places: { home: { lat: 0, lon: 0 } },
      notify: [
        { webhook: { url: mended.url } },
        { when: { at: 'home' }, slack: { url: mended.url } },
      ],
    }
    await reload('', 'the old config keeps running: c.yaml is empty')
    await reload({ ...next, places: {} }, 'no place is named "home"')
    expect([dropped.sockets.clients.size, added.connections()]).toEqual([1, 0])

    await reload(next, 'restart to apply locale')
    await until(() => expect([dropped, added].map((s) => s.sockets.clients.size)).toEqual([0, 1]))
    added.send(live('b'))
    await until(() => expect(titles(mended)).toEqual(['Report a', 'Report b']))
    expect([kept.connections(), await running.stop()]).toEqual([1, 0])
  })
})

describe('a first start', () => {
  it('prints what is ongoing and a count of the rest, and then each new report', async () => {
    const earlier = Array.from({ length: 300 }, (_, n) => report(`old${n}`))
    const cwd = folder({ 'feed.jsonl': lines(...earlier, live('w')) })
    const running = start(['run', 'reports=feed.jsonl'], { cwd })
    await until(() => expect(running.stdout).toContain('300 earlier reports'))
    writeFileSync(join(cwd, 'feed.jsonl'), lines(report('fresh')), { flag: 'a' })
    await until(() => expect(running.stdout).toContain('Report fresh'))
    expect(running.stdout.match(/Report \w+/g)).toEqual(['Report w', 'Report fresh'])
  })
})

describe('beside a running service', () => {
  it('dismiss ends a warning, and backup copies the store as it stands', async () => {
    const token = 'hunter2-hunter2-hunter2'
    const cwd = folder({
      'feed.jsonl': lines(live('v'), live('w')),
      'tremorline.yaml': {
        data: 'data',
        server: { port: 0, token },
        sources: [{ use: 'reports', url: 'feed.jsonl' }],
      },
    })
    const ongoingIn = async (running) => {
      const headers = { authorization: `Bearer ${token}` }
      const answer = await fetch(`${await running.url()}v1/groups?ongoing=true`, { headers })
      return (await answer.json()).groups.map(({ id }) => id)
    }
    const running = start(['run'], { cwd })
    await until(async () => expect(await ongoingIn(running)).toHaveLength(2))
    const [stuck, other] = await ongoingIn(running)
    const { port } = new URL(await running.url())

    expect(await tremorline(['dismiss', 'nothing', '--port', port], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('answered 404: '),
    })
    expect((await tremorline(['dismiss', stuck, '--port', port], { cwd })).status).toBe(0)
    expect(await ongoingIn(running)).toEqual([other])

    expect(await tremorline(['backup', 'copy'], { cwd })).toMatchObject({ status: 0, stderr: '' })
    writeFileSync(join(cwd, 'feed.jsonl'), '')
    expect(await ongoingIn(start(['run', '--data', 'copy'], { cwd }))).toEqual([other])
  })
})
