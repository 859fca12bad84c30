import { describe, expect, it } from 'vitest'
import { nws } from '../../extensions/index.ts'
import { coverageOf } from '../../machines/area.ts'
import { listenAt } from '../places/support.js'
import { nwsAlert as alert, nwsFeed as feed } from '../support/nws.js'
import { orders } from '../support/orders.js'
import { pollFiles } from '../support/polling.js'
import { replay } from '../support/replay.js'
import { run, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'

const read = (alerts, options) =>
  replay(
    alerts.map((each) => [nws(), feed(each)]),
    options,
  )

/** In every arrival order there is one group, and these are in force, as level and county. */
async function expectInForce(alerts, expected) {
  for (const order of orders(alerts)) {
    const { reports, groups, errors } = await read(order)
    const live = reports.flatMap(coverageOf).filter(({ state }) => state === 'ongoing')
    const names = live.map(({ level, area }) => `${level} ${area.name}`).sort()
    expect([errors, groups.length, names]).toEqual([[], 1, expected])
  }
}

const WARNING = 'KXYZ.TO.W.0001'
const WATCH = 'KXYZ.TO.A.0009'
const [ALDER, BIRCH] = [['OKC001'], ['OKC003']]
const first = alert('a', `NEW.${WARNING}`)

describe('an NWS event', () => {
  it.each([
    ['a new number is news', `NEW.${WARNING}`, 'NEW.KXYZ.TO.W.0002', ['a new', 'b new']],
    ['no number is a reissue', undefined, undefined, ['a new']],
  ])('for the same counties with %s', async (_, one, other, expected) => {
    const { send, kinds } = await listenAt(nws, { rules: { all: {} } })
    await send('a', feed(alert('a', one)))
    await send('b', feed(alert('b', other, { minute: 5 })), '2030-01-01T00:05:00Z')
    expect(kinds('all')).toEqual(expected)
  })

  it('holds until `ends`, and is marked as assumed where it has only `expires`', async () => {
    const { reports } = await read([first, alert('b', 'NEW.KXYZ.FL.W.0001', { ends: null })])
    expect(
      reports.map((each) => [each.matter, each.invalidatedAt, each.endAssumed]).sort(byMatter),
    ).toEqual([
      ['flood', '2030-01-01T00:30:00.000Z', true],
      ['tornado', '2030-01-01T02:00:00.000Z', undefined],
    ])
  })

  it('is lifted zone by zone, with or without references', async () => {
    const cancel = alert('b', `CAN.${WARNING}`, { minute: 5, zones: ALDER, replaces: ['a'] })
    await expectInForce([first, cancel], ['warning Birch, OK'])
    const rest = alert('c', `CAN.${WARNING}`, { minute: 9, zones: BIRCH, messageType: 'Alert' })
    await expectInForce([first, cancel, rest], [])
    const [{ lifted, revision }] = (await read([cancel])).reports
    expect([lifted, revision]).toEqual([true, undefined])
  })

  it('goes on in the zones that a continuation leaves out', () =>
    expectInForce(
      [first, alert('b', `CON.${WARNING}`, { minute: 5, zones: ALDER, replaces: ['a'] })],
      ['warning Alder, OK', 'warning Birch, OK'],
    ))

  it.each([
    ['UPG', 'replaced'],
    ['EXP', 'expired'],
  ])('ends with %s, which is no all-clear', async (action, ended) => {
    const ending = alert('b', `${action}.${WARNING}`, { minute: action === 'EXP' ? 120 : 5 })
    await expectInForce([first, ending], [])
    const [{ lifted, areas }] = (await read([ending])).reports
    expect([lifted, areas[0].ended]).toEqual([undefined, ended])
  })

  it('holds until its end though EXP announces that early', async () => {
    const notice = alert('b', `EXP.${WARNING}`, { minute: 115 })
    const states = async (at) =>
      (await read([first, notice], { at })).standing.map(({ state }) => state)
    expect(await states('2030-01-01T01:59:00Z')).toEqual(['ongoing'])
    expect(await states('2030-01-01T02:01:00Z')).toEqual(['expired'])
  })

  it('replaces the watch that it names, and outlasts what is later said of the watch', async () => {
    const watch = alert('watch', `NEW.${WATCH}`, { zones: ALDER })
    const warning = alert('b', `NEW.${WARNING}`, { minute: 5, zones: ALDER, replaces: ['watch'] })
    const end = alert('c', `CAN.${WATCH}`, { minute: 9, zones: ALDER, replaces: ['watch'] })
    await expectInForce([watch, warning], ['warning Alder, OK'])
    await expectInForce([watch, warning, end], ['warning Alder, OK'])
  })

  it('becomes an emergency of the same matter', async () => {
    const parameters = { tornadoDamageThreat: ['CATASTROPHIC'] }
    const { reports } = await read([alert('b', `CON.${WARNING}`, { parameters })])
    expect(reports).toMatchObject([
      { title: 'Tornado Emergency', matter: 'tornado', level: 'emergency' },
    ])
  })

  it("goes on over New Year, and is not last year's event of the same number", async () => {
    const endedAfter = async (sent) => {
      const parameters = { expiredReferences: [`w-nws.webmaster@noaa.gov,a,${sent}`] }
      const end = alert('b', `CAN.${WARNING}`, { messageType: 'Alert', parameters })
      return (await read([alert('a', `NEW.${WARNING}`, { sent }), end])).groups.length
    }
    expect(await endedAfter('2029-12-31T20:00:00+00:00')).toBe(1)
    expect(await endedAfter('2029-03-01T20:00:00+00:00')).toBe(2)
  })
})

function byMatter([a], [b]) {
  return a.localeCompare(b)
}

describe('an answer of the NWS', () => {
  it('loses only the alert, shape or time that is bad', async () => {
    const geometry = { type: 'Polygon', coordinates: [[[1, 200]]] }
    const body = feed(
      alert('a', undefined, { sent: 'soon' }),
      null,
      alert('b', undefined, { geometry, ends: 'later' }),
    )
    const { reports, errors } = await replay([[nws(), body]])
    expect(reports).toHaveLength(1)
    expect(errors.map((error) => /alert \w|item \d/.exec(error)[0])).toEqual([
      'alert a',
      'item 2',
      'alert b',
      'alert b',
    ])
  })

  it.each([
    [{ type: 'about:blank', title: 'Unexpected Problem' }, 'reports a problem: Unexpected Problem'],
    [[], 'not a GeoJSON collection'],
    ['', 'empty'],
  ])('is not taken for an empty list (%#)', async (body, cause) => {
    expect((await replay([[nws(), body]])).errors).toEqual([expect.stringContaining(cause)])
  })
})

describe('the source nws', () => {
  const json = (...alerts) => JSON.stringify(feed(...alerts))
  const service = () => ({ '/alerts/active': json(first), '/alerts': json() })
  const listen = (files, options, runtimeOptions) =>
    pollFiles(
      files,
      (url, settings) => nws({ url: `${url}/alerts/active`, ...settings, ...options }),
      runtimeOptions,
    )
  const queries = ({ asked }, name) =>
    asked().map((url) => new URLSearchParams(url.split('?')[1]).get(name))
  const cancel = alert('b', `CAN.${WARNING}`, { minute: 1, replaces: ['a'] })

  it('keeps a warning that merely vanishes, and is unhealthy until it can ask for cancellations', async () => {
    const files = service()
    const source = await listen(files)
    Object.assign(files, { '/alerts/active': json(), '/alerts': { status: 500 } })
    await source.poll()
    expect([source.ongoing().length, source.status().healthy]).toEqual([1, false])
    files['/alerts'] = json(cancel)
    await source.poll()
    expect([source.ongoing().length, source.status().healthy]).toEqual([0, true])
    expect(queries(source, 'start').at(-1)).toBe('2029-12-31T23:45:00Z')
  })

  it('finds after an outage the ending that came as an Alert', async () => {
    const ending = alert('b', `CAN.${WARNING}`, { minute: 10, messageType: 'Alert' })
    const files = service()
    const source = await listen(files)
    files['/alerts'] = (url) =>
      url.searchParams.get('message_type') === 'cancel' ? json() : json(ending)
    await source.poll(3_600_000)
    expect(source.ongoing()).toEqual([])
  })

  it('turns the page of the history only when it is full', async () => {
    const page = (alerts) =>
      JSON.stringify({ ...feed(...alerts), pagination: { next: '/alerts?cursor=2' } })
    const other = alert('other', 'CAN.KXYZ.FG.Y.0001')
    const history = (url) =>
      page(url.searchParams.has('cursor') ? [cancel] : Array(500).fill(other))
    const source = await listen({ ...service(), '/alerts': history })
    expect([queries(source, 'cursor'), source.ongoing()]).toEqual([[null, null, '2'], []])
  })

  it("asks for the states of the runtime's places, or for those given, or for all", async () => {
    const places = { tulsa: { lat: 36.15, lon: -95.99 }, tokyo: { lat: 35.68, lon: 139.77 } }
    const areas = async (options) => queries(await listen(service(), options, { places }), 'area')
    expect(await areas()).toEqual(['OK', 'OK'])
    expect(await areas({ states: ['TX', 'KS'] })).toEqual(['KS,TX', 'KS,TX'])
    expect(await areas({ nationwide: true })).toEqual([null, null])
  })

  it('names its contact, and waits 30 s whatever it is told', async () => {
    const { url, requests } = await serve(() => ({
      headers: { 'cache-control': 'max-age=1' },
      body: json(),
    }))
    const options = {
      url: `${url}/alerts/active`,
      minimumPeriodMs: 1_234,
      contact: 'ops@example.org',
    }
    const { clock } = await run([nws({ ...options, deadline: false, heartbeatTimeoutMs: false })])
    await until(() =>
      expect([requests.length, clock.pending]).toEqual([2, expect.arrayContaining([30_000])]),
    )
    expect(clock.pending).not.toContain(1_234)
    expect(requests.map(({ headers }) => headers['user-agent'])).toEqual(
      Array(2).fill('tremorline (ops@example.org)'),
    )
  })

  it("reads a point's zones from the service's answer", () => {
    const [{ lookup }] = nws.extension.areaSchemes(nws().options)
    expect(lookup.url({ lat: 36.123456, lon: -95.5 })).toMatch(/\/points\/36\.1235,-95\.5$/)
    const properties = {
      forecastZone: '/zones/forecast/OKZ001',
      county: '/zones/county/OKC001',
      fireWeatherZone: null,
    }
    expect(lookup.codes({ properties })).toEqual(['UGC:OKZ001', 'UGC:OKC001'])
  })
})
