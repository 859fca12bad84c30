import { appendFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { folder, start, tremorline } from '../support/cli.js'
import { lifting, lines, warning } from '../support/feeds.js'
import { until } from '../support/runtime.js'
import { serve, serveSocket } from '../support/servers.js'

const header = (fields) => ({
  tremorline: 'recording',
  version: 1,
  at: '2030-01-01T00:00:00.000Z',
  sources: [{ id: 'lab', use: 'reports', options: {} }],
  rules: [{ name: 'all', when: {} }],
  ...fields,
})
const entry = (second, report) => ({
  at: `2030-01-01T00:00:0${second}.000Z`,
  source: 'lab',
  text: JSON.stringify(report),
})
const RECORDING = lines(header(), entry(1, warning('w')), entry(3, lifting('w', 2)))

async function replay(content, ...flags) {
  const cwd = folder({ 'r.jsonl': content })
  const { status, stdout, stderr } = await tremorline(['replay', 'r.jsonl', '--json', ...flags], {
    cwd,
  })
  return {
    status,
    stdout,
    stderr,
    kinds: stdout && JSON.parse(stdout).notifications.map(({ kind }) => kind),
  }
}

describe('a recording', () => {
  it('replays to the groups and notifications of the run, holds no secret, and sends only when asked', async () => {
    const [socket, hook] = [await serveSocket(), await serve(() => 'ok')]
    const cwd = folder({
      'c.yaml': {
        sources: [
          {
            use: 'reports',
            url: `${socket.url}/?key=hunter2-key`,
            headers: { 'x-auth': '${AUTH}' },
          },
        ],
        notify: [{ when: { hazard: 'tsunami' }, webhook: { url: `${hook.url}/hunter2-path` } }],
      },
    })
    const options = { cwd, env: { AUTH: 'hunter2-auth' } }
    const live = start(['run', '--config', 'c.yaml', '--record', 'r.jsonl', '--json'], options)
    await until(() => expect(socket.connections()).toBe(1))
    for (const [index, message] of [warning('w'), lifting('w', 2)].entries()) {
      socket.send(message)
      await until(() => expect(hook.requests).toHaveLength(index + 1))
    }
    socket.send(Buffer.from('\xff refused hunter2-auth', 'latin1'))
    socket.send('refused hunter2-key')
    await until(() => expect(live.stderr).toContain('not valid JSON'))
    await live.stop()
    const recorded = readFileSync(join(cwd, 'r.jsonl'), 'utf8')
    expect(recorded + Buffer.from(/"base64":"(.*?)"/.exec(recorded)[1], 'base64')).not.toContain(
      'hunter2',
    )

    const first = await tremorline(['replay', 'r.jsonl', '--json'], options)
    expect(
      await tremorline(['replay', 'r.jsonl', '--json', '--config', 'c.yaml'], options),
    ).toEqual(first)
    const { groups, notifications } = JSON.parse(first.stdout)
    expect(groups[0].id).toBe(live.changes().findLast(({ group }) => group).group.id)
    expect(notifications.map(({ title }) => title)).toEqual(
      hook.requests.map(({ body }) => JSON.parse(body).data.title),
    )

    await tremorline(['replay', 'r.jsonl', '--config', 'c.yaml', '--send'], options)
    expect(hook.requests.slice(2).map(({ body }) => JSON.parse(body).data.title)).toEqual([
      '[REPLAY] Report w',
      '[REPLAY] Lifted: Report w',
    ])
  })

  it('of format 1 is read whole', async () => {
    const file = readFileSync(new URL('fixtures/format-1.jsonl', import.meta.url))
    const { status, stdout, kinds } = await replay(file)
    expect([status, JSON.parse(stdout).groups.length, kinds]).toEqual([0, 2, ['new', 'lifted']])
  })

  it('gives the same at any speed, and however it was saved', async () => {
    const clean = await replay(RECORDING)
    expect(clean).toMatchObject({ status: 0, kinds: ['new', 'lifted'] })
    expect(await replay(RECORDING, '--speed', '50')).toEqual(clean)
    expect(
      await replay(Buffer.from(`\uFEFF\r\n${RECORDING.replaceAll('\n', '\r\n\r\n')}`, 'utf16le')),
    ).toEqual(clean)
    expect((await replay(RECORDING, '--at', '2030-01-01T00:00:02Z')).kinds).toEqual(['new'])
  })

  it('goes on after a line that a crash cut short, and is never written over another file', async () => {
    const cwd = folder({ 'r.jsonl': RECORDING, 'feed.jsonl': lines(warning('other')) })
    appendFileSync(join(cwd, 'r.jsonl'), '{"at":"2030')
    const running = start(['run', 'reports=feed.jsonl', '--record', 'r.jsonl'], { cwd })
    await until(() => expect(running.stdout).toContain('Report other'))
    await running.stop()
    const { status, stderr, kinds } = await replay(readFileSync(join(cwd, 'r.jsonl')))
    expect([status, kinds]).toEqual([1, ['new', 'lifted', 'new']])
    expect(stderr).toMatch(/^recording: r.jsonl: line 4: not valid JSON[^\n]*\n$/)

    writeFileSync(join(cwd, 'notes'), 'mine')
    expect(
      (await tremorline(['run', 'reports=feed.jsonl', '--record', 'notes'], { cwd })).stderr,
    ).toContain('is not a recording')
    expect(readFileSync(join(cwd, 'notes'), 'utf8')).toBe('mine')
  })

  it('is refused in a newer format, and loads no code that it names', async () => {
    expect((await replay(lines(header({ version: 2 })))).stderr).toContain('has format 2')
    const outside = header({ sources: [{ id: 'lab', use: './r.jsonl', options: {} }] })
    expect((await replay(lines(outside, entry(1, warning('w'))))).stderr).toBe(
      'lab: "./r.jsonl" is not built in; give a --config that has this source\n',
    )
  })
})
