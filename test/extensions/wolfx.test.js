import { expect, test } from 'vitest'
import { jma, wolfx } from '../../extensions/index.ts'
import { corpusFiles, describeCorpus, readCorpus, replayCorpus } from '../support/corpus.js'
import { cancellation, earlyWarning, quakeReport } from '../support/jma.js'
import { property, replay } from '../support/replay.js'
import { run, until } from '../support/runtime.js'
import { serve, serveSocket } from '../support/servers.js'
import { cencEntry, jmaEntry, sichuanWarning, wolfxList, wolfxWarning } from '../support/wolfx.js'

/** Text is taken for a telegram of JMA's own. */
const read = (messages, options) =>
  replay(
    messages.map((each) => [typeof each === 'string' ? jma() : wolfx(), each]),
    options,
  )
const only = async (message, options) => (await read([message], options)).reports[0]

test('an early warning is pinned for five minutes, final or not', async () => {
  for (const message of [wolfxWarning({ isFinal: true }), sichuanWarning()]) {
    const issued = Date.parse((await only(message)).issuedAt)
    const after = (ms) => only(message, { at: new Date(issued + ms).toISOString() })
    expect([(await after(299_000)).state, (await after(301_000)).state]).toEqual([
      'ongoing',
      'expired',
    ])
  }
})

test("an early warning joins JMA's telegrams, and the full report covers it", async () => {
  const { groups, standing } = await read([wolfxWarning(), earlyWarning(), quakeReport()])
  expect(groups).toHaveLength(1)
  expect(standing).toMatchObject([{ source: 'jma', title: 'Earthquake and intensity report' }])
})

test('a cancellation needs no higher serial, and keeps no hypocentre', async () => {
  const { standing } = await read([wolfxWarning({ isCancel: true }), wolfxWarning()])
  expect(standing).toMatchObject([{ state: 'current', predicate: 'has been cancelled' }])
  expect(standing[0].hypocenter).toBeUndefined()
})

test('a later warning wins though its serial steps back', async () => {
  const later = wolfxWarning({ AnnouncedTime: '2030/01/01 08:55:30', isWarn: true })
  const { standing } = await read([later, wolfxWarning({ Serial: 5 })])
  expect(standing).toMatchObject([{ title: 'Earthquake early warning' }])
})

test.each([{ isAssumption: true, Magnitude: 1 }, { Magnitude: 0 }])(
  'placeholders are left out: %o',
  async (fields) => {
    const report = await only(wolfxWarning(fields))
    expect(report.hypocenter).toBeUndefined()
    expect(report.properties.map(({ value }) => value)).toEqual(['5-', null])
  },
)

test('a drill is marked', async () => {
  expect((await only(wolfxWarning({ isTraining: true }))).status).toBe('drill')
})

test("Sichuan's revisions are one unit, whatever their suffix", async () => {
  const second = sichuanWarning({ EventID: '20300101075900.0001_2', ReportNum: 2, Magnitude: '5' })
  expect((await read([second, sichuanWarning()])).standing).toMatchObject([
    { hypocenter: { magnitude: 5, time: '2029-12-31T23:59:01.000Z' } },
  ])
})

test("the list covers the early warning, and yields to JMA's own report", async () => {
  const messages = [wolfxWarning(), wolfxList('jma_eqlist', jmaEntry())]
  expect((await read(messages)).standing).toMatchObject([{ hypocenter: { magnitude: 7.1 } }])
  const early = quakeReport({ sent: '2029-12-31T23:00:00Z' })
  expect((await read([early, ...messages])).standing).toMatchObject([{ source: 'jma' }])
})

test("JMA's cancellation withdraws the relayed warning", async () => {
  const { groups } = await read([wolfxWarning(), cancellation('緊急地震速報（予報）')])
  expect(groups).toMatchObject([{ ongoing: false, summary: { cancelled: true } }])
})

test('in a list, unknowns, unused slots, older copies and a bad entry cost nothing else', async () => {
  const unknown = {
    location: '震源 調査中',
    magnitude: '0.0',
    depth: '0km',
    latitude: '0.0',
    longitude: '0.0',
  }
  const { reports, errors } = await read([
    wolfxList(
      'jma_eqlist',
      jmaEntry(unknown),
      jmaEntry({ magnitude: '3' }),
      jmaEntry({ EventID: '2', time_full: 'soon' }),
      { EventID: '', time: '' },
    ),
  ])
  expect(errors).toEqual([expect.stringMatching(/No3: "soon" is not a time/)])
  expect(reports.map(({ properties }) => properties.map(({ value }) => value))).toEqual([
    ['5+', null, null],
  ])
  expect(reports[0].hypocenter).toBeUndefined()
})

test('a reviewed entry beats an automatic one, and joins it under another id too', async () => {
  const automatic = { type: 'automatic', magnitude: '4.9', ReportTime: '2030-01-01 08:20:00' }
  for (const EventID of ['CC.1', 'CD.1']) {
    const list = wolfxList('cenc_eqlist', cencEntry({ ...automatic, EventID }), cencEntry())
    const { groups } = await read([list, sichuanWarning()])
    expect(groups).toMatchObject([{ summary: { magnitude: 4.4 } }])
  }
})

test('new feeds are skipped, and other formats are refused', async () => {
  const { errors, reports } = await read([{ type: 'jma_tsunami' }, { type: 'FeatureCollection' }])
  expect(errors).toEqual([expect.stringMatching(/not an early warning or a list from Wolfx/)])
  expect(reports).toEqual([])
})

test('the socket asks for the latest, answers heartbeats, and takes only changes from a list', async () => {
  const server = await serveSocket((socket) => socket.send('{"type":"heartbeat"}'))
  const { added, wake } = await run([wolfx({ url: server.url })])
  await wake(1_200)
  await until(() =>
    expect(server.received.toSorted()).toEqual(['ping', 'query_cenceew', 'query_jmaeew']),
  )
  server.send(wolfxList('jma_eqlist', jmaEntry()))
  server.send(wolfxList('jma_eqlist', jmaEntry({ EventID: '2', magnitude: '3' }), jmaEntry()))
  server.send(
    wolfxList(
      'jma_eqlist',
      jmaEntry({ EventID: '2', magnitude: '4' }),
      jmaEntry({ magnitude: '7.3' }),
    ),
  )
  await until(() =>
    expect(added().map((report) => report.hypocenter.magnitude)).toEqual([7.1, 3, 4, 7.3]),
  )
})

test('a socket that answers pings but sends no heartbeats is given up', async () => {
  const server = await serveSocket()
  const { errors, wake } = await run([wolfx({ url: server.url, pingIntervalMs: 181_000 })])
  await wake(181_000)
  await until(() => expect(errors[0].message).toMatch(/no message for 180 s/))
})

test('an HTTP URL is polled, and tells which feed a body is from', async () => {
  const server = await serve(() => JSON.stringify(sichuanWarning({ type: undefined })))
  const { added } = await run([wolfx({ url: `${server.url}/cq_eew.json` })])
  await until(() => expect(added()).toMatchObject([{ authority: 'Chongqing Earthquake Agency' }]))
})

test('a region has its code, its level, its range and its arrival, even past midnight', async () => {
  const WarnArea = [
    { Chiiki: '宮城県北部', Type: '警報', Shindo1: '5強', Shindo2: '5弱', Time: '000004' },
    { Chiiki: '宮城県南部', Type: '予報', Shindo1: '4', Shindo2: '4', Time: '//////' },
  ]
  const AnnouncedTime = '2030/01/01 23:59:58'
  const report = await only(wolfxWarning({ isWarn: true, WarnArea, AnnouncedTime }))
  expect(report).toMatchObject({ level: 'warning', endAssumed: true })
  expect(report.areas).toMatchObject([
    {
      codes: ['jma.region:220'],
      level: 'warning',
      intensity: { text: '5- to 5+', arrivesAt: '2030-01-01T15:00:04.000Z' },
    },
    { codes: ['jma.region:221'], level: 'advisory', intensity: { text: '4' } },
  ])
  expect((await only(wolfxWarning())).level).toBe('advisory')
})

describeCorpus('wolfx', () => {
  test('every message is read, and to the same units without its file name', async () => {
    const named = await replayCorpus([[wolfx(), 'wolfx']])
    const bare = await replay(corpusFiles('wolfx').map((file) => [wolfx(), readCorpus(file)]))
    expect(named.errors).toEqual([])
    expect(named.reports).toHaveLength(62)
    expect(bare.reports).toEqual(named.reports)
  })

  test("the Bungo warning joins JMA's telegrams, and a VXSE53 covers it", async () => {
    const files = corpusFiles('jma/samples/2024-04-17-bungo-eew').slice(0, 38)
    const messages = [
      [wolfx(), readCorpus('wolfx/jma_eew/2024-04-17-bungo-warning.json')],
      ...files.map((file) => [jma(), readCorpus(file)]),
    ]
    const relayed = ({ reports }) => reports.find(({ source }) => source === 'wolfx').state
    const before = await replay(messages)
    expect([before.groups.length, relayed(before)]).toEqual([1, 'ongoing'])
    const full = quakeReport({ id: '20240417231454', sent: '2024-04-17T14:19:00Z' })
    const after = await replay([...messages, [jma(), full]])
    expect([after.groups.length, relayed(after), after.standing.length]).toEqual([1, 'covered', 1])
  })

  // prettier-ignore
  test.each([
    ['jma_eew/2026-11-08-aichi/02_serial-4', '2026-11-07T16:04:45', '2026-11-07T16:04:35', [34.9, 137.6, 30, 5.1], ['jma', '4'], 4],
    ['jma_eew/2024-04-17-bungo-warning', '2024-04-17T14:15:10', '2024-04-17T14:14:47', [33.2, 132.4, 40, 6.6], ['jma', '6-'], 17],
    ['jma_eew/2023-09-06-cancelled', '2023-09-05T21:37:52', '2023-09-05T21:37:29', [], ['jma'], 2],
    ['jma_eew/2023-05-13-level-method', '2023-05-13T07:10:32', '2023-05-13T07:10:31', [], ['jma', '5-'], 1],
    ['jma_eqlist/2026-11-22', '2026-11-22T00:09:00', '2026-11-22T00:09:00', [36.1, 139.9, 50, 2.7], ['jma', '1'], undefined],
    ['cenc_eew/2026-07-18', '2026-07-18T05:47:20', '2026-07-18T05:47:20', [38.747, 75.088, 5, 4.8], ['china', 6.2], 1],
    ['cenc_eqlist/2026-07-18-first-entry', '2026-07-18T10:55:26', '2026-07-18T10:36:17', [37.7, 72.55, 140, 5.3], ['china', 5], undefined],
    ['sc_eew/2024-12-04', '2024-12-04T15:54:41', '2024-12-04T15:54:27', [28.594, 100.65, undefined, 3.2], ['china', 5], 1],
    ['fj_eew/2024-10-27', '2024-10-27T10:22:09', '2024-10-27T10:21:43', [23.92, 121.8, undefined, 5.8], ['china'], 1],
    ['cwa_eew/2026-11-17', '2026-11-17T08:46:30', '2026-11-17T08:46:03', [23.38, 121.68, 20, 4.7], ['cwa', '3'], 1],
  ])('%s has the right values', async (file, issued, time, values, [scale, intensity], serial) => {
    const [report] = (await replayCorpus([[wolfx(), `wolfx/${file}.json`]])).reports
    const { hypocenter: at } = report
    expect(report).toMatchObject({ issuedAt: `${issued}.000Z`, time: `${time}.000Z` })
    expect(at ? [at.lat, at.lon, at.depthKm, at.magnitude] : []).toEqual(values)
    expect(property(report, `intensity.${scale}`)?.value).toBe(intensity)
    expect(report.revision?.serial).toBe(serial)
  })
})

test('an early warning from China or Taiwan ranks as a forecast of shaking', async () => {
  expect((await only(sichuanWarning())).level).toBe('advisory')
})
