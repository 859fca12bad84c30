import { expect, test } from 'vitest'
import { jma } from '../../extensions/index.ts'
import * as made from '../support/jma.js'
import { property, replay } from '../support/replay.js'

const { earlyWarning, intensityReport, quakeReport, tsunamiLifting, tsunamiWarning } = made
const { cancellation, earthquake, EVENT_ID, telegram } = made

const at = (minute) => `2030-01-01T00:${String(minute).padStart(2, '0')}:00Z`
const read = (telegrams, options) =>
  replay(
    telegrams.map((each) => [jma(), each]),
    options,
  )
const only = async (xml, options) => (await read([xml], options)).reports[0]

/** What is not covered, which must be the same in either order of arrival. */
async function standing(telegrams, options) {
  const lines = async (list) =>
    (await read(list, options)).standing.map(({ title, state }) => `${title}: ${state}`).sort()
  const forwards = await lines(telegrams)
  expect(await lines(telegrams.toReversed())).toEqual(forwards)
  return forwards
}

test('the full report covers the early ones, even one that comes after it', async () => {
  const telegrams = [earlyWarning(), quakeReport({ sent: at(1) }), intensityReport({ sent: at(2) })]
  expect(await standing(telegrams)).toEqual(['Earthquake and intensity report: current'])
})

test('an intensity report that nothing follows runs out after five minutes', async () => {
  expect((await only(intensityReport(), { at: at(4) })).state).toBe('ongoing')
  expect((await only(intensityReport(), { at: at(6) })).state).toBe('expired')
})

test('a cancellation withdraws its own unit and no other', async () => {
  const { standing: left } = await read([
    tsunamiWarning(),
    quakeReport({ sent: at(1) }),
    cancellation('震源・震度に関する情報', { sent: at(2), serial: 1 }),
  ])
  expect(left.map(({ state, predicate }) => [state, predicate])).toEqual([
    ['ongoing', undefined],
    ['current', 'has been cancelled'],
  ])
})

test('the newest telegram wins; within a second the serial, and then a correction', async () => {
  const magnitude = async (...all) => (await read(all.map(quakeReport))).groups[0].summary.magnitude
  expect(await magnitude({ serial: 9 }, { serial: 1, sent: at(1), magnitude: 5 })).toBe(5)
  expect(await magnitude({ serial: 3, magnitude: 5 }, { serial: 2 })).toBe(5)
  for (const other of [6, 6.1, 6.2, 6.3]) {
    expect(await magnitude({ infoType: '訂正', magnitude: 5 }, { magnitude: other })).toBe(5)
  }
})

test('two ids stay apart, however alike their quakes', async () => {
  expect((await read([quakeReport(), quakeReport({ id: '20300101085540' })])).groups).toHaveLength(
    2,
  )
})

test('a warning holds until it is lifted', async () => {
  const later = { at: '2030-02-01T00:00Z' }
  expect(await standing([tsunamiWarning()], later)).toEqual(['Tsunami warning: ongoing'])
  expect((await read([tsunamiLifting({ sent: at(9) }), tsunamiWarning()])).standing).toMatchObject([
    { title: 'Tsunami warning', state: 'current', lifted: true, predicate: 'has been lifted' },
  ])
})

test('a forecast runs out, and is a lifting only after a warning', async () => {
  const fields = { code: 71, validUntil: at(30) }
  expect((await only(tsunamiWarning(fields))).lifted).toBeUndefined()
  expect(await only(tsunamiWarning({ ...fields, before: 62 }), { at: at(31) })).toMatchObject({
    lifted: true,
    state: 'expired',
  })
})

test('a grade that is not known does not end a warning', async () => {
  const telegrams = [tsunamiWarning(), tsunamiWarning({ code: 99, sent: at(1) })]
  expect(await standing(telegrams)).toEqual(['Tsunami warning or advisory: ongoing'])
})

test("a list of ids that grows still lifts the warning, and covers no other quake's report", async () => {
  const second = '20300101090100'
  expect(
    await standing([
      tsunamiWarning(),
      quakeReport(),
      intensityReport({ id: second, sent: at(2) }),
      tsunamiLifting({ id: `${EVENT_ID} ${second}`, sent: at(3) }),
    ]),
  ).toEqual([
    'Earthquake and intensity report: current',
    'Seismic intensity report: ongoing',
    'Tsunami warning: current',
  ])
})

test('a drill neither lifts a real warning nor passes for one', async () => {
  const { reports } = await read([
    tsunamiWarning(),
    tsunamiLifting({ status: '訓練', sent: at(1) }),
  ])
  expect(reports.find(({ status }) => !status).state).toBe('ongoing')
  expect(reports.find(({ lifted }) => lifted).status).toBe('drill')
  expect((await only(quakeReport({ status: '試験' }))).status).toBe('test')
})

test('the two kinds of ashfall forecast replace each other in time order', async () => {
  const ash = (kind, minute) => telegram(`降灰予報（${kind}）`, '', { id: 506, sent: at(minute) })
  expect(await standing([ash('速報', 0), ash('詳細', 10), ash('速報', 20)])).toEqual([
    'Ashfall forecast (preliminary): current',
  ])
})

test('the notice and the observation of one eruption are one group', async () => {
  const body = `<VolcanoInfo><Item><Kind><Code>52</Code></Kind><Areas><Area><Name>桜島</Name>
    <Coordinate>+3130.00+13045.00+1117/</Coordinate></Area></Areas></Item></VolcanoInfo>`
  const { groups, reports } = await read([
    telegram('噴火速報', body, { id: '20300101085700_506' }),
    telegram('噴火に関する火山観測報', body, { id: '20300101085900_506' }),
  ])
  expect(groups).toMatchObject([{ summary: { hazard: 'volcano', location: 'Sakurajima' } }])
  expect(reports[0].geometry.coordinates).toEqual([130.75, 31.5])
})

test.each([
  ['+38.2+142.5-30000/', { lat: 38.2, lon: 142.5, depthKm: 30 }, '30 km'],
  ['+38.2+142.5+0/', { depthKm: 0 }, 'very shallow'],
  ['-36.1-072.6/', { lat: -36.1, lon: -72.6 }, 'unknown'],
  ['+3812.0+14230.0-16000/', { lat: 38.2, lon: 142.5 }, '16 km'],
])('the coordinate %s is read', async (coordinate, hypocenter, depth) => {
  const report = await only(quakeReport({ coordinate }))
  expect(report.hypocenter).toMatchObject(hypocenter)
  expect(property(report, 'depth').text).toBe(depth)
})

test.each([
  ['magnitude', quakeReport({ magnitude: 'NaN', description: 'Ｍ不明' }), { value: null }],
  [
    'magnitude',
    quakeReport({ magnitude: 'NaN', description: 'Ｍ８を超える' }),
    { text: 'above 8' },
  ],
  ['intensity.jma', earlyWarning({ from: '5-', to: 'over' }), { text: '5-', condition: 'or more' }],
  ['intensity.jma', earlyWarning({ from: '不明', to: '不明' }), { value: null }],
  [
    'intensity.jma',
    quakeReport({ intensity: 4, city: '<City><Condition>震度５弱以上未入電</Condition></City>' }),
    { text: '4', condition: 'or more' },
  ],
  ['height.expected', tsunamiWarning({ code: 52, heightText: '巨大' }), { text: 'huge' }],
  [
    'height.expected',
    tsunamiWarning({ height: 10, heightText: '１０ｍ超' }),
    { text: 'above 10 m' },
  ],
])('a bound or an unknown in %s is shown as such (%#)', async (type, xml, expected) => {
  expect(property(await only(xml), type)).toMatchObject(expected)
})

test('an assumed hypocentre is left out, and a last early warning is final', async () => {
  const extra = '<NextAdvisory>最終報です。</NextAdvisory>'
  const report = await only(earlyWarning({ condition: '仮定震源要素', magnitude: 1, extra }))
  expect(report.hypocenter).toBeUndefined()
  expect(property(report, 'magnitude').value).toBeNull()
  expect(report.revision.final).toBe(true)
})

test('odd fields do not cost a warning', async () => {
  const odd = { coordinate: '+99.9+999.9/', time: 'soon', serial: 'x', magnitude: '' }
  expect(await only(tsunamiWarning(odd))).toMatchObject({ state: 'ongoing', location: 'Miyagi' })
})

test("a new type is shown under the agency's own title", async () => {
  const report = await only(telegram('新しい情報', earthquake()))
  expect(report).toMatchObject({ title: '新しい情報', hazard: 'earthquake' })
})

test('reports are worded for the reader, under the same id', async () => {
  const [en, ja] = [await only(tsunamiWarning()), await only(tsunamiWarning(), { locale: 'ja' })]
  expect(ja).toMatchObject({ id: en.id, title: '津波警報' })
})

test.each([
  ['<alert/>', /root element is <alert>/],
  [quakeReport().slice(0, 400), /not valid XML/],
  [quakeReport({ id: '' }), /Head\/EventID is missing/],
  [telegram('津波警報・注意報・予報a', '', { sent: at(1) }), /names no coast/],
])('a bad message is named with its cause, and costs only itself (%#)', async (xml, cause) => {
  const { errors, reports } = await read([xml, made.jmaFeed([]), tsunamiWarning()])
  expect(errors).toEqual([expect.stringMatching(cause)])
  expect(reports).toMatchObject([{ state: 'ongoing' }])
})
