import { describe, expect, it } from 'vitest'
import { cap } from '../../extensions/index.ts'
import {
  capAlert as alert,
  capAtom as atom,
  capEntry as entry,
  capInfo as info,
  capRss as rss,
} from '../support/cap.js'
import { pollFiles } from '../support/polling.js'
import { replay } from '../support/replay.js'
import { serve } from '../support/servers.js'

const listen = (files) =>
  pollFiles(files, (url, settings) => cap({ url: `${url}/feed`, ...settings }))

describe('a CAP index', () => {
  it('is followed newest first, once for each entry, and ends nothing by dropping one', async () => {
    const files = {
      '/feed': atom(entry('/a'), entry('/b', '2030-01-01T00:01:00Z'), entry('/c')),
      '/a': alert('a'),
      '/b': alert('b', { minute: 1, replaces: ['a'], info: info({ urgency: 'Past' }) }),
      '/c': alert('c'),
    }
    const { added, poll, asked, runtime } = await listen(files)
    expect(added().map((report) => report.state)).toEqual(['current', 'covered', 'ongoing'])
    await poll()
    files['/feed'] = atom()
    await poll()
    expect(
      asked()
        .filter((url) => url !== '/feed')
        .sort(),
    ).toEqual(['/a', '/b', '/c'])
    expect(runtime.snapshot().groups.filter((group) => group.ongoing)).toHaveLength(1)
  })

  it('may be RSS with bare links, or with those of GDACS, which are read again for a new episode', async () => {
    const gdacs = (episode) =>
      `<link>/page</link><g:episodeid>${episode}</g:episodeid><g:cap>/g</g:cap>`
    const files = {
      '/feed': rss('<link>/a</link>', gdacs(1)),
      '/a': alert('a'),
      '/g': alert('GDACS_TC_1_1'),
    }
    const { added, poll, errors } = await listen(files)
    Object.assign(files, { '/feed': rss('<link>/a</link>', gdacs(2)), '/g': alert('GDACS_TC_1_2') })
    await poll()
    expect([errors, added().map((report) => report.revision?.serial)]).toEqual([
      [],
      [undefined, 1, 2],
    ])
  })

  it('tries a failed link again, and meanwhile takes later alerts for news', async () => {
    const files = { '/feed': atom(entry('/a')), '/b': alert('b') }
    const { changes, poll, errors } = await listen(files)
    expect(errors[0].message).toContain('/a answered 410')
    files['/feed'] = atom(entry('/a'), entry('/b'))
    await poll()
    files['/a'] = alert('a')
    await poll()
    expect(
      changes.filter((change) => change.type === 'report').map((change) => change.history),
    ).toEqual([undefined, undefined])
  })

  it('is followed once to a document that many entries share, and by a link typed as Atom', async () => {
    const typed = '<cap:event>News</cap:event><link href="/b" type="application/atom+xml"/>'
    const { asked } = await listen({
      '/feed': atom(entry('/a'), entry('/a', '2030-01-01T00:01:00Z'), typed),
      '/a': alert('a'),
      '/b': alert('b'),
    })
    expect(asked().sort()).toEqual(['/a', '/b', '/feed'])
  })

  it('is unhealthy while its entries lead only to web pages', async () => {
    const files = { '/feed': atom('<link href="/page" type="text/html"/>') }
    const { errors, poll, status } = await listen(files)
    expect([status().healthy, errors[0].message]).toEqual([
      false,
      expect.stringContaining('none links to a CAP alert'),
    ])
    files['/feed'] = atom()
    await poll()
    expect(status().healthy).toBe(true)
  })

  it('is not followed to another host', async () => {
    const other = await serve(() => alert('a'))
    const { errors } = await listen({ '/feed': atom(entry(`${other.url}/a`)) })
    expect(errors[0].message).toContain('allowedHosts')
    expect(other.requests).toEqual([])
  })

  it('may be a single alert, or rubbish for a while', async () => {
    const files = { '/feed': '<html><title>Busy</title></html>' }
    const { added, poll, errors } = await listen(files)
    files['/feed'] = alert('a')
    await poll()
    await poll()
    expect(errors.map((error) => error.message)).toEqual([expect.stringContaining('HTML page')])
    expect(added()).toHaveLength(1)
  })

  it('may hold its alerts: embedded, escaped, or as copied fields', async () => {
    const feed = atom(
      `<link href="/unasked"/><content>${alert('a')}</content>`,
      `<content>${alert('bad', { sent: 'never' })}</content>`,
      `<content><![CDATA[${alert('b')}]]></content>`,
      `<id>c</id><updated>2030-01-01T00:00:00Z</updated><cap:event>Gale</cap:event><cap:status>Actual</cap:status>
       <cap:areaDesc>Sound</cap:areaDesc><cap:polygon>1,1 1,2 2,2 1,1</cap:polygon>`,
    )
    const { added, asked, errors } = await listen({ '/feed': feed })
    expect(added()).toMatchObject([
      {},
      {},
      { title: 'Gale', location: 'Sound', geometry: { type: 'Polygon' } },
    ])
    expect(errors.map((error) => error.message)).toEqual([
      expect.stringContaining('alert bad: "never" is not a time'),
    ])
    expect(asked()).toEqual(['/feed'])
  })

  it('is no error in a replay', async () => {
    expect(await replay([[cap(), atom(entry('/a'))]])).toMatchObject({ reports: [], errors: [] })
  })

  it('must be named by URL or preset', () => {
    expect(() => cap.extension.worker({})).toThrow('needs a url, or a preset: gdacs, ntwc')
  })
})
