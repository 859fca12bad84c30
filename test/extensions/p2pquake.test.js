import { expect, test } from 'vitest'
import { jma, p2pquake, wolfx } from '../../extensions/index.ts'
import { describeCorpus, replayCorpus } from '../support/corpus.js'
import { cancellation, intensityReport, quakeReport } from '../support/jma.js'
import { tsunamiLifting, tsunamiWarning } from '../support/jma.js'
import { NOWHERE, p2pLifting, p2pQuake, p2pTsunami, p2pWarning } from '../support/p2pquake.js'
import { property, replay } from '../support/replay.js'
import { run, until } from '../support/runtime.js'
import { serveSocket } from '../support/servers.js'

/** Text is taken for a telegram of JMA's own. */
const read = (messages, options) =>
  replay(
    messages.map((each) => [typeof each === 'string' ? jma() : p2pquake(), each]),
    options,
  )
const only = async (message, options) => (await read([message], options)).reports[0]

const prompt = p2pQuake({ type: 'ScalePrompt', sent: '2030/01/01 08:56:40' })
const ownWarning = tsunamiWarning({ sent: '2029-12-31T23:57:50Z' })

test('the stages of a quake are one group, and the last covers the others', async () => {
  const stages = [p2pWarning(), prompt, p2pQuake({ type: 'Destination' }), p2pQuake()]
  expect((await read(stages.slice(0, 2))).groups).toHaveLength(1)
  for (const messages of [stages, stages.toReversed()]) {
    expect((await read(messages)).standing).toMatchObject([
      { title: 'Earthquake and intensity report' },
    ])
  }
})

test('of two quakes in one minute neither hides the other, and a slight one stays apart', async () => {
  const other = (maxScale) => p2pQuake({ maxScale, hypocenter: { latitude: 32, longitude: 130 } })
  expect((await read([p2pQuake(), other(40)])).standing).toHaveLength(2)
  expect((await read([p2pQuake(), other(10)])).groups).toHaveLength(2)
})

test("a quake joins JMA's own by hypocentre, and a first intensity report by its sending time", async () => {
  expect((await read([p2pQuake(), quakeReport()])).groups).toHaveLength(1)
  const own = intensityReport({ sent: '2029-12-31T23:56:40Z' })
  expect((await read([own, prompt])).standing).toMatchObject([{ source: 'jma' }])
})

test('a cancelled early warning has no quake and no areas, and withdraws its unit', async () => {
  const cancelled = p2pWarning({ cancelled: true, earthquake: undefined, areas: null })
  expect((await read([cancelled, p2pWarning()])).standing).toMatchObject([
    { state: 'current', predicate: 'has been cancelled' },
  ])
})

test('a test is marked, and so is all that the sandbox plays', async () => {
  expect((await only(p2pWarning({ test: true }))).status).toBe('test')
  const sandbox = p2pquake({ url: 'wss://api-realtime-sandbox.p2pquake.net/v2/ws' })
  expect((await replay([[sandbox, p2pTsunami()]])).reports[0].status).toBe('test')
})

test('a station that has not been heard from makes a low intensity a bound', async () => {
  const report = await only(p2pQuake({ maxScale: 40, points: [{ scale: 46 }] }))
  expect(property(report, 'intensity.jma')).toMatchObject({ value: '4', condition: 'or more' })
})

test.each(['2030/01/01 08:58:00', '2030/01/02 00:00:00', '2030/01/03 08:57:00'])(
  'a tsunami warning is replaced by its lifting at %s',
  async (sent) => {
    expect((await read([p2pLifting(sent), p2pTsunami()])).standing).toMatchObject([
      { state: 'current', lifted: true, predicate: 'has been lifted' },
    ])
  },
)

test('a tsunami warning whose lifting never comes runs out after two days', async () => {
  expect((await only(p2pTsunami(), { at: '2030-01-02T23:00Z' })).state).toBe('ongoing')
  expect((await only(p2pTsunami(), { at: '2030-01-03T00:00Z' })).state).toBe('expired')
})

test('a tsunami of some days later is another happening', async () => {
  const { groups } = await read([p2pTsunami(), p2pLifting(), p2pTsunami('2030/01/04 09:00:00')])
  expect(groups.map(({ ongoing }) => ongoing)).toEqual([true, false])
})

test("a tsunami warning is one unit with JMA's own, and either's lifting ends both", async () => {
  expect((await read([p2pTsunami(), ownWarning])).standing).toMatchObject([{ source: 'jma' }])
  for (const end of [p2pLifting(), tsunamiLifting(), cancellation('津波警報・注意報・予報a')]) {
    expect((await read([p2pTsunami(), ownWarning, end])).groups).toMatchObject([{ ongoing: false }])
  }
})

test('other codes and empty records are skipped, and a bad record costs only itself', async () => {
  const empty = p2pQuake({
    type: 'Other',
    hypocenter: NOWHERE,
    maxScale: -1,
    time: '0001/01/01 00:00:00',
  })
  const page = [{ code: 555 }, empty, { code: 551 }, { hello: 1 }, p2pTsunami(undefined, 'New')]
  const { errors, reports } = await read([page])
  expect(errors).toEqual([
    expect.stringMatching(/item 3: issue: is missing/),
    expect.stringMatching(/item 4: this is not a P2PQuake record/),
  ])
  expect(reports).toMatchObject([{ hazard: 'tsunami', state: 'ongoing' }])
})

test('a warning in force at the start is shown, and a lifting during a gap is found', async () => {
  const tsunamis = [p2pTsunami()]
  const server = await serveSocket(undefined, ({ url }) =>
    JSON.stringify(url.includes('552') ? tsunamis : []),
  )
  const { runtime, added, clock, status } = await run([p2pquake({ url: `${server.url}/v2/ws` })])
  await until(() => expect(server.requests).toHaveLength(3))
  expect(server.requests[0].url).toBe('/v2/history?codes=552&limit=20')
  await until(() => expect(added()).toMatchObject([{ state: 'ongoing' }]))
  tsunamis.unshift(p2pLifting())
  server.drop()
  await until(() => expect(status().state).toBe('backoff'))
  clock.advance(5_000)
  await until(() => expect(runtime.snapshot().groups).toMatchObject([{ ongoing: false }]))
})

test('a socket at another path is asked for no history', async () => {
  const server = await serveSocket((socket) => socket.send(JSON.stringify(p2pQuake())))
  const { added } = await run([p2pquake({ url: server.url })])
  await until(() => expect(added()).toHaveLength(1))
  expect(server.requests).toEqual([])
})

test("coasts and regions get the agency's codes from their names", async () => {
  expect(await only(p2pTsunami())).toMatchObject({
    endAssumed: true,
    areas: [{ codes: ['jma.coast:220'], level: 'warning', properties: [{ text: '3 m' }] }],
  })
  expect((await only(prompt)).areas).toMatchObject([
    { codes: ['jma.region:220'], intensity: { basis: 'observed', value: 5.25 } },
  ])
  expect((await only(p2pWarning())).areas).toMatchObject([
    { level: 'warning', intensity: { basis: 'forecast', value: 5.25, text: '5- to 5+' } },
  ])
})

test('a station is never taken for a region', async () => {
  const points = [{ addr: '小笠原', pref: '東京都', isArea: false, scale: 50 }]
  expect((await only(p2pQuake({ points }))).areas).toBeUndefined()
})

test.each([
  [{ domesticTsunami: 'Warning' }, 'issued'],
  [{ domesticTsunami: 'None' }, 'none'],
  [{ domesticTsunami: 'Unknown', foreignTsunami: 'WarningPacific' }, 'possible'],
  [{ domesticTsunami: 'Unknown', foreignTsunami: 'Unknown' }, undefined],
])('a quake passes on the remark on a tsunami, and is no warning (%#)', async (remark, value) => {
  const record = p2pQuake()
  const report = await only({ ...record, earthquake: { ...record.earthquake, ...remark } })
  expect(property(report, 'tsunami')?.value).toBe(value)
  expect(report).toMatchObject({ hazard: 'earthquake', state: 'current' })
})

describeCorpus('p2pquake', () => {
  test('every message is read', async () => {
    const { errors, reports } = await replayCorpus([[p2pquake(), 'p2pquake']])
    expect(errors).toEqual([])
    expect(reports.filter(({ state }) => state === 'ongoing')).toEqual([])
  })

  test.each([
    '2021-02-17-fukushima-oki',
    '2021-02-18-okinawa-office-switch',
    '2023-04-10-sheveluch-eruption',
    '2023-10-09-torishima-tsunami',
    '2024-01-16-noto-eew-warning',
  ])("%s is one group, alone and with JMA's telegrams", async (folder) => {
    const relayed = [p2pquake(), `p2pquake/payloads/${folder}`]
    expect((await replayCorpus([relayed])).standing).toHaveLength(1)
    expect((await replayCorpus([relayed, [jma(), `jma/real/${folder}`]])).groups).toHaveLength(1)
  })

  test("an early warning joins Wolfx's by id, and their serials are never compared", async () => {
    const { groups } = await replayCorpus(
      [
        [p2pquake(), 'p2pquake/history/556-2026-11.json'],
        [wolfx(), 'wolfx/jma_eew/2026-11-08-aichi'],
      ],
      { at: '2026-11-07T16:05Z' },
    )
    expect(groups).toMatchObject([{ summary: { magnitude: 5.5 }, units: { length: 2 } }])
  })

  // prettier-ignore
  test.each([
    ['history/551-2026-11-22', '2026-11-22T00:14:13', '2026-11-22T00:09:00', [36.1, 139.9, 50, 2.7], '1'],
    ['history/552-2026-07-28', '2026-07-28T07:29:13', undefined, [], 'advisory'],
    ['history/552-2026-07-28', '2026-07-28T09:10:10', undefined, [], 'no warning'],
    ['history/556-2026-11', '2026-11-18T17:22:30', '2026-11-18T17:22:24', [], '5- or more'],
    ['history/556-2026-11', '2026-11-07T16:04:49', '2026-11-07T16:04:35', [34.9, 137.6, 40, 5.5], '5-'],
    ['messages/551-scale-prompt', '2016-04-14T12:29:00', '2016-04-14T12:26:00', [], '7'],
    ['messages/551-destination', '2020-11-30T22:59:00', '2020-11-30T22:55:00', [48.1, 141.1, 610, 6.6], '6.6'],
    ['messages/551-foreign', '2020-10-19T21:30:00', '2020-10-19T20:55:00', [54.7, -159.6, undefined, 7.4], '7.4'],
  ])('%s has the right values at %s', async (file, issued, time, values, key) => {
    const { reports } = await replayCorpus([[p2pquake(), `p2pquake/${file}.json`]])
    const report = reports.find(({ issuedAt }) => issuedAt === `${issued}.000Z`)
    const { hypocenter: at, properties: [{ text, condition = '' }] } = report
    expect(report.time).toBe(time && `${time}.000Z`)
    expect(at ? [at.lat, at.lon, at.depthKm, at.magnitude] : []).toEqual(values)
    expect(`${text} ${condition}`.trim()).toBe(key)
  })
})

test("an older first intensity report, dated to the minute, joins JMA's own if it finds the same", async () => {
  const older = p2pQuake({ type: 'ScalePrompt', sent: '2030/01/01 08:56:00' })
  const own = (fields) => intensityReport({ sent: '2029-12-31T23:56:40Z', ...fields })
  expect((await read([older, own()])).standing).toMatchObject([{ source: 'jma' }])
  expect((await read([older, own({ area: '岩手県沿岸北部' })])).groups).toHaveLength(2)
})

test.each(['08:59:10', '08:59:11', '08:59:12', '08:59:13'])(
  'of two full reports sent at %s, the one with regions stands',
  async (time) => {
    const sent = `2030/01/01 ${time}`
    const points = [{ addr: '例町', pref: '宮城県', isArea: false, scale: 50 }]
    const both = [p2pQuake({ sent, type: 'ScaleAndDestination' }), p2pQuake({ sent, points })]
    for (const messages of [both, both.toReversed()]) {
      expect((await read(messages)).standing).toMatchObject([
        { areas: [{ codes: ['jma.region:220'] }] },
      ])
    }
  },
)
