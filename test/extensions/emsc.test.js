import { describe, expect, it } from 'vitest'
import { emsc } from '../../extensions/index.ts'
import { describeCorpus, replayCorpus } from '../support/corpus.js'
import { fdsnRow, fdsnText } from '../support/fdsn.js'
import { emscFeature as feature, emscMessage as message, lines } from '../support/feeds.js'
import { orders } from '../support/orders.js'
import { property, replay } from '../support/replay.js'
import { run, until } from '../support/runtime.js'
import { serve, serveSocket } from '../support/servers.js'

const read = (...bodies) => replay(bodies.map((body) => [emsc(), body]))
const collection = (...features) => JSON.stringify({ type: 'FeatureCollection', features })
const ids = (reports) => reports.map((report) => report.unitKeys[0].id)
const UNID = '20291231_0000001'

describe('emsc', () => {
  it('keeps one unit through a change of agency and a bare deletion, in any order', async () => {
    const revised = message(
      'a',
      { auth: 'NEIC', mag: 5.5, lastupdate: '2030-01-01T00:05:00Z' },
      'update',
    )
    for (const order of orders([message('a'), revised])) {
      expect((await read(...order)).standing).toMatchObject([
        { hypocenter: { magnitude: 5.5, depthKm: 28 } },
      ])
    }
    for (const order of orders([message('a'), revised, { action: 'delete', data: 'a' }])) {
      expect((await read(...order)).standing).toMatchObject([{ predicate: 'has been deleted' }])
    }
  })

  it('takes an unknown action for what it carries', async () => {
    const { reports, errors } = await read(message('a', {}, 'upsert'), { action: 'ping' })
    expect([ids(reports), errors]).toEqual([['a'], []])
  })

  it('is not put off by numbers as strings, or by nulls', async () => {
    const { reports } = await read(
      message('a', { lat: '38.3', depth: '', mag: null, lastupdate: null, evtype: 'km' }),
    )
    expect(reports).toMatchObject([
      { title: 'Seismic event (mining explosion)', hypocenter: { lat: 38.3 } },
    ])
    expect(reports[0].properties.slice(0, 2).map((each) => each.text)).toEqual([
      'unknown',
      'unknown',
    ])
  })

  it('names a bad item and keeps the rest', async () => {
    const { reports, errors } = await read(
      collection(feature('a', { time: undefined }), feature('b')),
      `\uFEFF# saved\n${lines({ action: 'delete' }, message('c'))}`,
    )
    expect(ids(reports).sort()).toEqual(['b', 'c'])
    expect(errors).toEqual([
      'emsc: message: item a: time: is missing',
      expect.stringContaining('line 1: not valid JSON'),
      'emsc: message: line 2: unid: is missing',
    ])
  })

  it("reads the query service's text into the same unit, and refuses another agency's", async () => {
    const { units, errors } = await read(
      message(UNID),
      fdsnText(fdsnRow(UNID), fdsnRow('gfz2029zzzz')),
    )
    expect(units.map((unit) => unit.reports.length)).toEqual([2])
    expect(errors).toEqual([expect.stringContaining("gfz2029zzzz is not the EMSC's")])
  })
})

describe('emsc on loopback', () => {
  const PATH = '/standing_order/websocket'
  const queries = (server) =>
    server.requests.map(({ url }) => new URL(url, server.httpUrl).searchParams)

  it('fills the gap after a reconnect, as news, and repeats nothing', async () => {
    const answers = [collection(feature('old')), collection(feature('missed'), feature('live'))]
    const server = await serveSocket(undefined, () => answers.shift())
    const { added, changes, clock, status, errors } = await run([
      emsc({ url: server.url + PATH, backoff: { initialMs: 7_700 } }),
    ])
    await until(() => expect(added()).toHaveLength(1))
    server.send(JSON.stringify(message('live'), null, 2))
    await until(() => expect(added()).toHaveLength(2))
    server.drop()
    await until(() => expect(status().state).toBe('backoff'))
    clock.advance(7_700)
    await until(() => expect(ids(added())).toEqual(['old', 'live', 'missed']))

    expect(
      changes.filter((change) => change.type === 'report').map((change) => change.history),
    ).toEqual([true, undefined, undefined])
    expect(queries(server).map((query) => query.get('updatedafter'))).toEqual([
      '2029-12-31T18:00:00',
      '2029-12-31T18:00:00',
    ])
    expect(errors.map((error) => error.message)).toEqual([expect.stringContaining('closed')])
  })

  it.each([204, 200])('pages through a long gap, up to an empty %i', async (status) => {
    const page = Array.from({ length: 1_000 }, () => feature('a'))
    const answers = [collection(...page), collection(...page.slice(1), feature('b')), { status }]
    const server = await serveSocket(undefined, () => answers.shift())
    const { added, errors } = await run([emsc({ url: server.url + PATH })])
    await until(() => expect(server.requests).toHaveLength(3))
    server.send(message('c'))
    await until(() => expect(ids(added())).toEqual(['a', 'b', 'c']))
    expect(queries(server).map((query) => query.get('offset'))).toEqual([null, '1001', '2001'])
    expect(errors).toEqual([])
  })

  it('asks no query service beside a socket of another layout, but one that it is given', async () => {
    const server = await serveSocket((socket) => socket.send(JSON.stringify(message('live'))))
    const service = await serve(() => fdsnText(fdsnRow(UNID)))
    const { added, errors } = await run([
      emsc({ url: server.url }),
      emsc({ id: 'filled', url: server.url, backfillUrl: service.url }),
    ])
    await until(() => expect(ids(added()).sort()).toEqual([UNID, 'live', 'live']))
    expect([server.requests, errors]).toEqual([[], []])
  })
})

describeCorpus('emsc on captured messages', () => {
  it('reads every file, and its QuakeML too', async () => {
    const { errors, units } = await replayCorpus([
      [emsc(), 'emsc'],
      [emsc(), 'fdsn/quakeml/emsc-2012.xml'],
    ])
    expect([errors, units.length]).toEqual([[], 22])
  })

  // prettier-ignore
  it.each([
    ['ws-create-20250305_0000090.json', 1, '20250305_0000090', '2025-03-05T09:45:07.000Z', 40.115, 28.5381, 7, 1.4, 'ml AFAD', '2025-03-05T10:06:56.102Z'],
    ['ws-update-20240330_0000303.json', 1, '20240330_0000303', '2024-03-30T04:09:58.597Z', -4.027, 143.2849, 10, 4.6, 'mb NEIC', '2024-04-06T03:28:24.385Z'],
    ['revisions-20261003_0000060.ndjson', 1, '20261003_0000060', '2026-10-03T05:08:31.970Z', 38.9584, -0.3793, 18.8, 2.2, 'ml IGN', '2026-10-03T05:48:57.261Z'],
    ['fdsn-2026-11-18.json', 10, '20261118_0000063', '2026-11-18T04:28:56.120Z', 37.6203, 37.3608, 7, 2.1, 'ml EMSC', '2026-11-18T04:40:37.474Z'],
    ['fdsn-2017.txt', 6, '20171031_0000002', '2017-10-31T00:42:12.400Z', -21.71, 169.11, 25, 6.8, 'mw EMSC', '2017-10-31T00:42:12.400Z'],
  ])('has the right values for %s', async (file, count, id, time, lat, lon, depthKm, magnitude, credit, issuedAt) => {
    const { standing } = await replayCorpus([[emsc(), `emsc/${file}`]])
    const report = standing.find((each) => each.unitKeys[0].id === id)
    expect(standing).toHaveLength(count)
    expect(report.hypocenter).toEqual({ catalog: 'emsc', time, lat, lon, depthKm, magnitude })
    expect(`${property(report, 'magnitude').condition} ${property(report, 'agency').text}`).toBe(credit)
    expect(report.issuedAt).toBe(issuedAt)
  })
})
