import { describe, expect, it } from 'vitest'
import { cap } from '../../extensions/index.ts'
import { checkExtension } from '../../src/testing/index.ts'
import {
  capAlert as alert,
  capArea as area,
  capAtom as atom,
  capEntry as entry,
  capEnvelope as envelope,
  capInfo as info,
  capPair as pair,
  capRss as rss,
  gdacsItem as item,
} from '../support/cap.js'
import { nwsAlert, nwsFeed } from '../support/nws.js'
import { pollFiles } from '../support/polling.js'

const HOUR_MS = 3_600_000
const listen = (files, path = '/feed', options = {}) =>
  pollFiles(files, (url, settings) => cap({ url: url + path, ...settings, ...options }))

async function passHours({ poll }, hours) {
  for (let hour = 0; hour < hours; hour += 3) await poll(3 * HOUR_MS)
}

describe('tsunami.gov', () => {
  const LIST = '/events/js/previous.js'
  const row = (centre, product) =>
    `{ 'URL' : '/events/${centre}/ev/1', 'quakeLocation' : 'St. John\\'s', 'TWCID' : '${centre}', 'WMOID' : '${product}' }`
  const list = (...rows) => `var prevEvents = {\n 'event' : [\n${rows.join(',\n')}\n]}`
  const site = () => ({
    [LIST]: list(
      row('PHEB', 'WEGM42'),
      row('PAAQ', 'WEAK53'),
      row('PHEB', 'NTXX98'),
      row('PHEB', 'WEPA40'),
    ),
    '/events/xml/PHEBAtom.xml': atom(entry('/events/PHEB/ev/1/WEGM42/PHEBCAP.xml')),
    '/events/PHEB/ev/1/WEGM42/PHEBCAP.xml': alert('PHEB-1-ev', {
      info: info({ event: 'Tsunami Information' }),
    }),
    '/events/PHEB/ev/1/WEPA40/PHEBCAP.xml': alert('PHEB-1-ev', {
      info: info({ event: 'Tsunami 1-3 meters', expires: undefined }),
    }),
  })

  it.each([LIST, '/events/xml/PHEBAtom.xml'])(
    'shows a threat that a later statement has pushed out of the Atom file, given %s',
    async (path) => {
      const { ongoing, errors, asked } = await listen(site(), path, { preset: 'ptwc' })
      expect([errors, ongoing()]).toMatchObject([[], [{ title: 'Tsunami 1-3 meters' }]])
      expect(asked()).toHaveLength(3)
    },
  )

  it.each([[{ status: 403 }], ['<html>Busy</html>'], [list(row('PHEB', 'WEPA40')).slice(0, -9)]])(
    'falls back on the Atom file, says so once, and returns to the list (%#)',
    async (answer) => {
      const files = { ...site(), [LIST]: answer }
      const { added, errors, poll, ongoing } = await listen(files, LIST, { preset: 'ptwc' })
      await poll()
      expect(added().map(({ title }) => title)).toEqual(['Tsunami Information'])
      expect(errors).toMatchObject([
        { message: expect.stringContaining('only the latest bulletin') },
      ])
      Object.assign(files, site())
      await poll()
      expect(ongoing()).toHaveLength(1)
    },
  )

  it('is healthy again once the list can be read, though it has nothing new', async () => {
    const files = site()
    const { poll, status } = await listen(files, LIST, { preset: 'ptwc' })
    Object.assign(files, { [LIST]: 'Busy', '/events/xml/PHEBAtom.xml': 'Busy' })
    await poll()
    expect(status().healthy).toBe(false)
    Object.assign(files, site())
    await poll()
    expect(status().healthy).toBe(true)
  })

  it('lets a threat lapse though the list keeps it', async () => {
    const source = await listen(site(), LIST, { preset: 'ptwc' })
    await passHours(source, 9)
    expect(source.ongoing()).toEqual([])
  })
})

describe('GDACS', () => {
  const outline = (episode) =>
    alert(`GDACS_TC_2_${episode}`, {
      info: info({ area: area('Polygon', { circle: '10,20 200' }) }),
    })

  it('is graded by alert level from its items, whatever their links give', async () => {
    const severity = '<severity value="6.1">Magnitude 6.1M, Depth:12.5km</severity>'
    const { added, errors, status, asked, poll } = await listen({
      '/feed': rss(
        item('EQ', 1, 'Red') + severity,
        item('FL', 2, 'Orange'),
        item('WF', 3, 'Green'),
      ),
      '/cap/2': '<!DOCTYPE html><html></html>',
    })
    await poll()
    const level = ({ properties }) => properties.find(({ type }) => type === 'alertLevel').severity
    expect(added().map((each) => [each.hazard, each.location, each.state, level(each)])).toEqual([
      ['earthquake', 'Exampleland', 'current', 1.25],
      ['weather', 'Exampleland', 'ongoing', 0.75],
      ['fire', 'Exampleland', 'current', 0.25],
    ])
    expect(added()[0].hypocenter).toMatchObject({ lat: 10, lon: 20, depthKm: 12.5, magnitude: 6.1 })
    expect([errors, status().healthy, asked()]).toEqual([[], true, ['/feed', '/cap/2', '/feed']])
  })

  it('stays healthy though one item is bad', async () => {
    const feed = rss(item('EQ', 1, 'Green'), item('EQ', 2, 'Green', { pubDate: 'never' }))
    const { added, errors, status, poll } = await listen({ '/feed': feed })
    await poll()
    expect([added().length, status().healthy]).toEqual([1, true])
    expect(errors[0].message).toContain('GDACS_EQ_2_1')
  })

  it("takes a cyclone's outline from its link, and keeps it when the link fails", async () => {
    const files = { '/feed': rss(item('TC', 2, 'Orange')), '/cap/2': outline(1) }
    const { added, poll } = await listen(files)
    Object.assign(files, {
      '/feed': rss(item('TC', 2, 'Red', { episodeid: 2 })),
      '/cap/2': { status: 500 },
    })
    await poll()
    expect(added().map(({ geometry, areas }) => [geometry.type, areas[0].id])).toEqual([
      ['Polygon', 'TC_2'],
      ['Polygon', 'TC_2'],
    ])
  })

  it('ends an event that leaves the feed without an all-clear, and takes it back', async () => {
    const listed = rss(item('FL', 2, 'Orange'))
    const files = { '/feed': listed }
    const { added, poll, ongoing } = await listen(files)
    files['/feed'] = rss()
    await poll()
    await poll()
    expect([ongoing(), added().filter(({ lifted }) => lifted)]).toEqual([[], []])
    files['/feed'] = listed
    await poll()
    expect(ongoing()).toHaveLength(1)
  })
})

describe('an alert without an end', () => {
  const endless = alert('a', { info: info({ expires: undefined }) })
  const unchanging =
    (body) =>
    (_, { headers }) =>
      headers['if-none-match'] ? { status: 304 } : { headers: { etag: '"1"' }, body }

  it.each([
    ['linked', atom(entry('/a'))],
    ['linked from an index that never changes', unchanging(atom(entry('/a')))],
    ['embedded', atom(`<content>${endless}</content>`)],
  ])('holds while it is %s, and lapses within a day of leaving', async (_, feed) => {
    const files = { '/feed': feed, '/a': endless }
    const source = await listen(files)
    await passHours(source, 60)
    expect(source.changes.filter(({ report }) => report?.state === 'expired')).toEqual([])
    expect(source.added().length).toBeLessThanOrEqual(11)
    files['/feed'] = atom()
    await source.poll()
    expect(source.ongoing()).toHaveLength(1)
    await passHours(source, 24)
    expect([source.errors, source.ongoing()]).toEqual([[], []])
  })

  it('holds when it is first seen days after it was sent', async () => {
    const old = alert('a', { sent: '2029-12-20T00:00:00Z', info: info({ expires: undefined }) })
    expect((await listen({ '/feed': atom(entry('/a')), '/a': old })).ongoing()).toHaveLength(1)
  })
})

describe("Australia's states", () => {
  const fire = (id, minute, level, expires) =>
    alert(id, {
      minute,
      sender: 'fires@example.nsw.gov.au',
      incidents: 77,
      info: info({ event: 'Bushfire', expires, parameter: pair('AlertLevel', level) }),
    })

  it('are followed by incident, whatever `expires` says, until the incident leaves', async () => {
    const feed = (minute, ...fields) =>
      envelope(`2030-01-01T00:0${minute}:00Z`, fire(...fields, `2030-01-02T00:0${minute}:00Z`))
    const files = { '/feed': feed(0, 'a:77', 0, 'Advice') }
    const { added, poll, ongoing, errors } = await listen(files)
    for (const next of [feed(1, 'a:77', 0, 'Advice'), feed(2, 'b:77', 2, 'Emergency Warning')]) {
      files['/feed'] = next
      await poll()
    }
    expect(added().map(({ title }) => title)).toEqual([
      'Bushfire Advice',
      'Bushfire Emergency Warning',
    ])
    expect(ongoing()).toMatchObject([{ level: 'emergency', severity: 1.25 }])
    files['/feed'] = envelope('2030-01-01T00:03:00Z')
    await poll()
    await poll()
    expect([errors, ongoing()]).toEqual([[], []])
  })

  it('keep an incident whose entry cannot be read for now', async () => {
    const whole = envelope('2030-01-01T00:00:00Z', fire('a', 0, 'Advice'), alert('b'))
    const files = { '/feed': whole }
    const { poll, ongoing } = await listen(files)
    files['/feed'] = whole.replace('<status>Actual</status>', '')
    await poll()
    await poll()
    expect(ongoing()).toHaveLength(2)
  })
})

describe('the presets', () => {
  it('nws asks for the cancellations that its index leaves out', async () => {
    const parameter = pair('VTEC', '/O.NEW.KXYZ.TO.W.0001.300101T0000Z-300101T0200Z/')
    const files = {
      '/alerts/active.atom': atom(entry('/a')),
      '/a': alert('a', {
        info: info({ parameter, area: area('Alder', { geocode: pair('UGC', 'OKC001') }) }),
      }),
      '/alerts': JSON.stringify(nwsFeed()),
    }
    const { ongoing, poll } = await listen(files, '/alerts/active.atom', { preset: 'nws' })
    expect(ongoing()).toHaveLength(1)
    files['/alerts'] = JSON.stringify(nwsFeed(nwsAlert('b', 'CAN.KXYZ.TO.W.0001', { minute: 1 })))
    await poll()
    expect(ongoing()).toEqual([])
  })

  it('name their schemes of areas, and no service when the URL is overridden', () => {
    const schemes = (options) => cap.extension.areaSchemes(cap(options).options)
    expect(schemes({ preset: 'meteoalarm-france' })).toEqual([
      { scheme: 'NUTS3', countries: ['FR'] },
    ])
    expect(schemes({ preset: 'ntwc' })[0].lookup).toBeDefined()
    expect(schemes({ preset: 'ntwc', url: 'http://127.0.0.1/feed' })[0].lookup).toBeUndefined()
    expect(schemes({})).toEqual([])
  })

  const revisions = (fields, block) => [
    alert('a', { ...fields, info: info(block) }),
    alert('b', {
      ...fields,
      minute: 1,
      replaces: ['a'],
      info: info({ ...block, responseType: 'AllClear' }),
    }),
  ]
  const atMinute = (n) => `2030-01-01T00:0${n}:00Z`

  it.each([
    [
      'meteoalarm-germany',
      revisions({}, { parameter: pair('awareness_level', '3; orange; Severe') }),
      (links) => atom(...links.map((link, n) => entry(link, atMinute(n)))),
    ],
    [
      'metservice',
      revisions({ sender: 'http://www.metservice.com' }, { headline: 'Heavy Rain Watch' }),
      (links) =>
        rss(...links.map((link, n) => `<link>${link}</link><pubDate>${atMinute(n)}</pubDate>`)),
    ],
    [
      'gdacs',
      [1, 2].map((episodeid) => rss(item('FL', 1, 'Orange', { episodeid, cap: undefined }))),
    ],
  ])('%s keeps the contract', async (preset, samples, index) => {
    const result = await checkExtension(cap, { options: { preset }, samples, index, runs: 2 })
    // GDACS announces no endings, so there the kit has no lifting to check.
    expect([result.skipped.length, result.reports]).toEqual([preset === 'gdacs' ? 1 : 0, 2])
  })
})
