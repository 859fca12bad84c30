import { describe, expect, it } from 'vitest'
import { folder, start, tremorline } from '../support/cli.js'
import { corpus, describeCorpus } from '../support/corpus.js'
import {
  emscMessage,
  lifting,
  lines,
  quake,
  report,
  usgsFeature,
  usgsFeed,
  warning,
} from '../support/feeds.js'

async function replay(args, cwd) {
  const { status, stdout, stderr } = await tremorline(['replay', ...args, '--json'], { cwd })
  const snapshot = JSON.parse(stdout)
  const units = snapshot.groups.flatMap((group) => group.units)
  return { status, stderr, ...snapshot, units, reports: units.flatMap((unit) => unit.reports) }
}

const issued = (hour) => ({ issuedAt: `2030-01-01T0${hour}:00:00Z` })

describe('replay', () => {
  it('reads files and folders of several sources into one snapshot', async () => {
    const cwd = folder({
      'saved/1.json': usgsFeed(usgsFeature('a')),
      'saved/deep/2.json': usgsFeed(usgsFeature('a', { updated: 1893456060000 })),
      'saved/NOTES.md': 'not a message',
      'saved/.DS_Store': 'nor this',
      'emsc=1.json': emscMessage('e'),
    })
    const { status, at, sources, groups } = await replay(
      ['usgs=saved', 'emsc=emsc=1.json', 'usgs=saved/1.json'],
      cwd,
    )
    expect([status, at, sources.map(({ id }) => id)]).toEqual([
      0,
      '2030-01-01T00:01:00.000Z',
      ['usgs', 'emsc'],
    ])
    expect(groups.map(({ units }) => units.map(({ reports }) => reports.length))).toEqual([[2, 1]])
  })

  it('shows how things stood at a time, read as UTC', async () => {
    const cwd = folder({ r: lines(lifting('w', 2, issued(3)), warning('w', 1, issued(1))) })
    const states = async (...at) =>
      (await replay(['reports=r', ...at], cwd)).reports.map(({ state }) => state)
    expect([await states('--at', '2030-01-01T02:00'), await states()]).toEqual([
      ['ongoing'],
      ['covered', 'current'],
    ])
  })

  it('names each unreadable file with its cause, keeps the rest, and exits with 1', async () => {
    const good = JSON.stringify(usgsFeed(usgsFeature('a')))
    const cwd = folder({
      'in/cut': good.slice(0, 99),
      'in/deep': '['.repeat(1e6),
      'in/good': good,
      'in/page': '<!DOCTYPE html>',
      'in/huge': Buffer.alloc(33 << 20),
    })
    const { status, stderr, reports } = await replay(['usgs=in', 'usgs=absent'], cwd)
    expect([status, reports.length]).toEqual([1, 1])
    expect(stderr.trim().split('\n')).toEqual(
      [
        'in/cut: not valid JSON',
        'in/deep: the JSON is nested',
        'in/huge: it is over the limit',
        'in/page: this is an HTML page',
        'absent: ENOENT',
      ].map((text) => expect.stringContaining(`usgs: ${text}`)),
    )
  })

  it('prints cards for people: ongoing first, invalidated collapsed, feed text as text', async () => {
    const cwd = folder({
      r: lines(
        quake('q', 5, issued(1)),
        quake('q', 5.2, {
          ...issued(2),
          revision: { serial: 2, final: true },
          location: 'Cape\u001b[2J\u009b\nFake',
          timeZone: 'Asia/Tokyo',
        }),
        warning('w', 1, { issuedAt: '2029-01-01T00:00:00Z', status: 'drill' }),
      ),
    })
    const { stdout } = await tremorline(['replay', 'reports=r'], { cwd })
    expect(stdout.split('\n')).toEqual([
      '█ [DRILL] Report w · Lab · no. 1',
      '█ Jan 1, 2029, 00:00:00 UTC',
      '█ ongoing, until further notice',
      '',
      '│ Report q · Lab · no. 2, final',
      '│ Magnitude 5.2',
      '│ Cape [2J Fake',
      '│ Jan 1, 2030, 08:59:00 GMT+9',
      '  superseded: Report q · no. 1 · Magnitude 5 · Lab',
      '',
      'Jan 1, 2030, 02:00:00 UTC · Sources: reports stopped',
      '',
    ])
    expect(
      (await tremorline(['replay', 'reports=r', '--json'], { cwd })).stdout.trim(),
    ).not.toMatch(/\p{Cc}/u)
  })

  it('reads standard input, and ends quietly when its own reader leaves', async () => {
    const running = start(['replay', 'reports=-'])
    running.child.stdin.end(lines(...Array.from({ length: 9000 }, (_, n) => report(`r${n}`))))
    running.child.stdout.once('data', () => running.child.stdout.destroy())
    expect([await running.ended, running.stderr]).toEqual([0, ''])
    expect(running.stdout).toContain('│ Report r')
  })

  it.each([
    [['usg=a'], 'no source or installed package is named "usg" (did you mean "usgs"?)'],
    [['usgs=a', 'b'], 'write SOURCE=PATH, not "b"'],
    [['cap:nsw=a'], 'cap: bad options: preset'],
    [['usgs=a', '--at', 'noon'], 'Give a time like'],
    [['usgs=a', '--locale', 'en_US'], 'Give a language tag'],
    [['feed.json'], 'feed.json is not a recording; for a saved feed file, name its source'],
  ])('refuses %j and says why', async (args, message) => {
    const result = await tremorline(['replay', ...args], { cwd: folder({ 'feed.json': {} }) })
    expect(result).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(message) })
  })
})

describeCorpus('replay of captured messages', () => {
  it('makes one group of Noto, with its tsunami warning pinned until it is lifted', async () => {
    const at = (time) => replay(['jma=jma/real/2024-01-01-noto', '--at', time], corpus)
    const [during, after] = [await at('2024-01-01T10:00Z'), await at('2024-01-03T00:00Z')]
    const pinned = ({ reports }) =>
      reports.filter(({ state }) => state === 'ongoing').map(({ hazard }) => hazard)
    expect([during.groups.length, pinned(during), after.groups.length, pinned(after)]).toEqual([
      1,
      ['tsunami'],
      1,
      [],
    ])
  })
})
