import { execFileSync } from 'node:child_process'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { createMachine } from 'xstate'
import * as extensions from '../../extensions/index.ts'
import { Screen } from '../../src/cli/terminal/screen.ts'
import { folder, root, start, tremorline } from '../support/cli.js'
import { serve } from '../support/servers.js'

describe('demo', () => {
  it('plays its whole story as a drill, whatever proxy the environment names', async () => {
    const proxy = await serve(() => ({ status: 502 }))
    const running = start(['demo', '--speed', '12', '--json'], {
      env: { http_proxy: proxy.url, no_proxy: '' },
    })
    expect(await running.ended).toBe(0)
    const changes = running.changes()
    const history = (test) =>
      changes
        .filter(({ report }) => report && test(report))
        .map(({ report }) => report.state)
        .join()
    expect(new Set(changes.flatMap(({ report }) => (report ? [report.status] : [])))).toEqual(
      new Set(['drill']),
    )
    expect(history(({ source, revision }) => source === 'wolfx' && revision.serial === 1)).toBe(
      'ongoing,covered',
    )
    expect(history(({ hazard }) => hazard === 'tsunami')).toBe('ongoing,current,covered')
    expect(
      changes
        .filter(({ id }) => id === 'emsc')
        .map(({ state }) => state)
        .join(),
    ).toMatch(/,connected,backoff,.*,connected/)
    const { group } = changes.findLast(({ type }) => type === 'group')
    expect([group.ongoing, group.units.length, proxy.requests]).toEqual([false, 5, []])
  })
})

describe('sources', () => {
  it('lists every source, and the options of one', async () => {
    const { stdout } = await tremorline(['sources'])
    expect(stdout.match(/^\w+(?=: )/gm)).toEqual(Object.keys(extensions).sort())
    expect((await tremorline(['sources', 'fdsn'])).stdout).toMatch(/preset .*gfz[^]*mirrors/)
  })
})

describe('machines', () => {
  it('prints charts that XState can load', async () => {
    const configs = JSON.parse((await tremorline(['machines'])).stdout)
    expect(
      Object.values(configs).map((config) => Object.keys(createMachine(config).states).length),
    ).toEqual([4, 4, 4])
    expect((await tremorline(['machines', 'sorce'])).stderr).toContain('did you mean "source"?')
  })
})

describe('new', () => {
  it('makes a package whose tests pass and which the command can load', async () => {
    const cwd = folder()
    expect((await tremorline(['new', 'tide'], { cwd })).status).toBe(0)
    mkdirSync(join(cwd, 'node_modules'))
    symlinkSync(root, join(cwd, 'node_modules/tremorline'))
    const printed = execFileSync(process.execPath, ['--test', '--test-reporter=tap'], {
      cwd: join(cwd, 'tide'),
      encoding: 'utf8',
    })
    expect(printed).toMatch(/took \d\d transitions[^]*# pass 2/)
    expect((await tremorline(['replay', './tide=tide/samples.jsonl'], { cwd })).stdout).toMatch(
      /Level 2.2 m[^]*Sources: tide/,
    )
    expect((await tremorline(['new', 'tide'], { cwd })).stderr).toContain(
      'exists, and is not empty',
    )
  })
})

describe('notify-test', () => {
  it('sends a labelled drill through each rule, and says which failed', async () => {
    const server = await serve(({ url }) => ({ status: url === '/gone' ? 404 : 200 }))
    const notify = [
      {
        name: 'big',
        when: {
          minMagnitude: 8,
          minSeverity: 1,
          near: { lat: 35, lon: 139, km: 5 },
          source: 'jma',
        },
        webhook: { url: server.url },
      },
      {
        name: 'home',
        when: { hazard: 'tsunami', inside: { lat: 0, lon: 180 } },
        slack: { url: server.url },
      },
      {
        name: 'deaf',
        when: { deafForMs: 60_000, source: 'usg' },
        discord: { url: `${server.url}/` },
      },
      { name: 'old', webhook: { url: `${server.url}/gone` } },
    ]
    const { status, stdout, stderr } = await tremorline(['notify-test'], {
      cwd: folder({ 'tremorline.yaml': { notify } }),
    })
    expect([status, stdout.match(/^\w+(?=: the drill was delivered)/gm)]).toEqual([
      1,
      ['big', 'home', 'deaf'],
    ])
    expect(stderr).toMatch(/^notify\[2\]: .*did you mean "usgs".*\nold: .* answered 404/)
    expect(server.requests.map(({ body }) => body.includes('DRILL'))).toEqual([
      true,
      true,
      true,
      true,
    ])
  })
})

describe('on a terminal', () => {
  it('the footer is wiped before anything else is written, and drawn again', () => {
    let written = ''
    const terminal = { isTTY: true, rows: 30, write: (text) => (written += text) }
    const screen = new Screen(terminal, terminal)
    screen.print(['card'], ['pinned', 'health'])
    screen.log('log')
    const footer = '\x1b[?7lpinned\nhealth\n\x1b[?7h'
    expect(written).toBe(`card\n${footer}\r\x1b[2A\x1b[Jlog\n${footer}`)
  })
})
