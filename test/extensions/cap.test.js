import { describe, expect, it } from 'vitest'
import { cap, fdsn } from '../../extensions/index.ts'
import { contains } from '../../machines/geometry.ts'
import { Wording } from '../../src/wording/card.ts'
import {
  capAlert as alert,
  capArea as area,
  capInfo as info,
  capPair as pair,
} from '../support/cap.js'
import { fdsnRow, fdsnText } from '../support/fdsn.js'
import { property, replay } from '../support/replay.js'

const read = (bodies, options) =>
  replay(
    bodies.map((body) => [cap(), body]),
    options,
  )
const only = async (body, options) => (await read([body], options)).reports[0]

describe('a CAP alert', () => {
  it('is pinned until it expires, or for a day if it does not say', async () => {
    expect(await only(alert('a', { sent: '2030-01-01T09:00:00+09:00' }))).toMatchObject({
      title: 'Flood Warning',
      authority: 'River Office',
      hazard: 'weather',
      location: 'Lower Valley',
      state: 'ongoing',
      issuedAt: '2030-01-01T00:00:00.000Z',
      invalidatedAt: '2030-01-01T06:00:00.000Z',
      timeZone: 'Etc/GMT-9',
    })
    const open = alert('a', { info: info({ expires: undefined }) })
    expect((await only(open)).invalidatedAt).toBe('2030-01-02T00:00:00.000Z')
    const { reports } = await replay([[cap({ lifetimeHours: 2 }), open]])
    expect(reports[0].invalidatedAt).toBe('2030-01-01T02:00:00.000Z')
  })

  it('reads differently when lifted, cancelled, expired and deleted', async () => {
    const deleted = await replay([[fdsn(), fdsnText(fdsnRow('a', { EventType: 'not existing' }))]])
    const reports = [
      await only(alert('b', { replaces: ['a'], info: info({ responseType: 'AllClear' }) })),
      await only(alert('b', { replaces: ['a'], msgType: 'Cancel' })),
      await only(alert('a'), { at: '2030-01-01T07:00:00Z' }),
      deleted.reports[0],
    ]
    expect(reports.map((report) => report.state)).toEqual([
      'current',
      'current',
      'expired',
      'current',
    ])
    const cards = reports.map((report) => new Wording('en').card(report))
    expect(
      cards.map(({ place, state }) =>
        `${place} ${state}`.toLowerCase().match(/lifted|cancelled|expired|deleted/g),
      ),
    ).toEqual([['lifted'], ['cancelled'], ['expired'], ['deleted']])
  })

  it.each([
    [{ status: 'Exercise' }, 'drill'],
    [{ status: 'Test' }, 'test'],
    [{ status: 'System' }, 'test'],
    [{ status: 'Draft' }, 'test'],
    [{ info: info({ eventCode: pair('SAME', 'RWT') }) }, 'test'],
    [{ info: [info(), info({ language: 'de', headline: 'Probealarm im Tal' })] }, 'drill'],
    [{ info: info({ description: 'THIS IS A TEST of the sirens.' }) }, 'drill'],
    [{ info: info({ description: 'This is not a drill. Avoid exercise outdoors.' }) }, undefined],
    [{ info: info({ headline: 'Fire at the engine test site' }) }, undefined],
  ])('tells a drill from the real thing (%#)', async (fields, status) => {
    expect((await only(alert('a', fields))).status).toBe(status)
  })

  it("speaks the reader's language, with the same id, keys and timing in each", async () => {
    const body = alert('a', {
      info: [
        info({ language: 'zh-mo', event: '水浸', expires: '2030-01-01T08:00:00-00:00' }),
        info({ language: 'pt-PT', event: 'Cheia', severity: 'Minor', area: area('Vale') }),
        info(),
      ],
    })
    const locales = ['zh-TW', 'zh-CN', 'pt-BR', 'ja', 'en']
    const reports = await Promise.all(locales.map((locale) => only(body, { locale })))
    expect(reports.map(({ title, locale }) => `${title} ${locale}`)).toEqual([
      '水浸 zh-MO',
      '水浸 zh-MO',
      'Cheia pt-PT',
      'Flood Warning en-US',
      'Flood Warning en-US',
    ])
    const facts = reports.map((report) => [
      report.id,
      report.unitKeys,
      report.invalidatedAt,
      report.geometry,
      report.properties[0].severity,
    ])
    expect(facts).toEqual(locales.map(() => facts[0]))
  })

  it('is about its worst block, and not about areas where it has ended', async () => {
    const report = await only(
      alert('b', {
        replaces: ['a'],
        info: [
          info({ urgency: 'Past', severity: 'Extreme', expires: '2030-01-01T09:00:00-00:00' }),
          info({ event: 'Watch', severity: 'Minor', area: area('Hills', { circle: '1,2 0' }) }),
          info({ event: 'Warning', area: area('Coast', { circle: '3,4 0' }) }),
        ],
      }),
    )
    expect(report).toMatchObject({
      title: 'Warning',
      location: 'Coast; Hills',
      state: 'ongoing',
      invalidatedAt: '2030-01-01T06:00:00.000Z',
    })
    expect(report.geometry).toEqual({
      type: 'MultiPoint',
      coordinates: [
        [2, 1],
        [4, 3],
      ],
    })
  })

  it('turns untidy polygons, and circles across the date line, into geometry', async () => {
    const shaped = async (fields) =>
      (await only(alert('a', { info: info({ area: area('A', fields) }) }))).geometry
    expect(await shaped({ polygon: ['+10,+20, 10, 21\n 11,21 ', ''] })).toEqual({
      type: 'Polygon',
      coordinates: [
        [
          [20, 10],
          [21, 10],
          [21, 11],
          [20, 10],
        ],
      ],
    })
    const circle = await shaped({ circle: '60,179.5 100' })
    // At 60°N a degree of longitude is 55.6 km.
    expect([-178.8, -178.6, 177.8, 177.6].map((lon) => contains(circle, { lat: 60, lon }))).toEqual(
      [true, false, true, false],
    )
  })

  it('outlives a bad polygon or expiry, which is named', async () => {
    const { reports, errors } = await read([
      alert('a', {
        info: info({ expires: 'soon', area: area('A', { polygon: '120,10 121,10 121,11' }) }),
      }),
    ])
    expect(reports).toMatchObject([{ state: 'ongoing' }])
    expect(errors).toEqual([
      expect.stringContaining('alert a: expires "soon" is not a time'),
      expect.stringContaining('alert a: the polygon "120,10'),
    ])
  })

  it('gives plain text, the same in CAP 1.1, re-indented, or in a legacy encoding', async () => {
    const clean = alert('a', { info: info({ description: 'Évitez la\n rive.&lt;br/&gt;Montez.' }) })
    const report = await only(clean)
    expect(report.description).toBe('Évitez la rive.\n\nMontez.')
    for (const body of [
      clean
        .replace('1.2', '1.1')
        .replace(/<(\/?)(?=\w)/g, '<$1cap:')
        .replace('xmlns', 'xmlns:cap'),
      clean.replace(/>([^<\s][^<]*)</g, '>\r\n\t$1\r\n<'),
      Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${clean}`, 'latin1'),
    ]) {
      expect(await only(body)).toEqual(report)
    }
  })

  it.each([
    [alert('a', { sent: undefined }), 'alert a: sent is missing'],
    [alert('a', { status: undefined }), 'alert a: status is missing'],
    [alert('a').slice(0, -20), 'not valid XML'],
    ['<quakeml/>', 'neither a CAP alert nor an Atom or RSS index'],
  ])('is refused with the cause (%#)', async (body, cause) => {
    expect(await read([body])).toMatchObject({
      reports: [],
      errors: [expect.stringContaining(cause)],
    })
  })

  it("joins an agency's quake, and is neither pinned nor lifted for being in the past", async () => {
    const notice = info({
      event: 'Earthquake',
      urgency: 'Past',
      onset: '2029-12-31T23:59:00-00:00',
      parameter: pair('Magnitude', 5.2),
      area: area('Coast', { circle: '38.2,142.4 80' }),
    })
    const { groups, reports } = await replay([
      [cap(), alert('b', { replaces: ['a'], info: notice })],
      [fdsn(), fdsnText(fdsnRow('a'))],
    ])
    const report = reports.find((each) => each.source === 'cap')
    expect(groups).toMatchObject([{ ongoing: false, summary: { magnitude: 5.3 } }])
    expect([report.lifted, report.hypocenter.lat, property(report, 'magnitude').value]).toEqual([
      undefined,
      38.2,
      5.2,
    ])
  })
})
