import { describe, expect, test } from 'vitest'
import { jma, p2pquake, wolfx } from '../../extensions/index.ts'
import { createContext } from '../../extensions/sdk/context.ts'
import { coverageOf, isWarning, severityOf } from '../../machines/area.ts'
import * as made from '../support/jma.js'
import { property, replay } from '../support/replay.js'

const { coastsWarning, earthquake, quakeReport, telegram, volcanoWarning } = made

const day = (number) => `2030-01-${String(number).padStart(2, '0')}T00:00:00Z`
const read = (telegrams, options) =>
  replay(
    telegrams.map((each) => [jma(), each]),
    options,
  )
const only = async (xml, options) => (await read([xml], options)).reports[0]
const warnings = async (telegrams, options) =>
  (await read(telegrams, options)).reports.flatMap(coverageOf).filter(isWarning)

describe('a tsunami warning', () => {
  const wave = (first, metres) => `<FirstHeight>${first}</FirstHeight>
    <MaxHeight><jmx_eb:TsunamiHeight>${metres}</jmx_eb:TsunamiHeight></MaxHeight>`
  const mixed = coastsWarning([
    ['宮城県', 220, 52, '00', wave('<Condition>津波到達中と推測</Condition>', 10)],
    ['福島県', 250, 51, '00', wave('<ArrivalTime>2030-01-01T09:20:00+09:00</ArrivalTime>', 3)],
    ['東京湾内湾', 312, 62],
    ['高知県', 610, 71, 62],
    ['宮崎県', 760, 60, 62],
  ])

  test('grades each coast by itself', async () => {
    const report = await only(mixed)
    const rows = report.areas.map(({ codes, name, title, level, severity, ended }) =>
      [codes, name, title, level, severity, ended].join('|'),
    )
    expect(rows).toEqual([
      'jma.coast:220|Miyagi|Major tsunami warning|emergency|1.25|',
      'jma.coast:250|Fukushima|Tsunami warning|warning|1|',
      'jma.coast:312|Tokyo Bay|Tsunami advisory|advisory|0.75|',
      'jma.coast:610|Kochi|Tsunami forecast|statement|0.25|',
      'jma.coast:760|Miyazaki|Tsunami advisory|statement|0|lifted',
    ])
    expect(await warnings([mixed])).toHaveLength(3)
  })

  test('gives each coast its height, arrival and advice', async () => {
    const [miyagi, fukushima, bay, kochi] = (await only(mixed)).areas
    expect(miyagi.properties).toMatchObject([{ value: 10 }, { value: 'arriving' }])
    expect(fukushima.properties).toMatchObject([
      { text: '3 m' },
      { value: '2030-01-01T00:20:00.000Z', text: '09:20 JST' },
    ])
    expect(miyagi.instruction).toMatch(/^Evacuate now/)
    for (const { instruction } of [bay, kochi]) expect(instruction).not.toMatch(/evacuate/i)
  })

  test.each([
    ['津波注意報を発表しました。', 'ja', undefined],
    ['津波警報に切り替えました。\nただちに避難してください。', 'en', 'Evacuate now.'],
    ['津波警報に切り替えました。\nただちに避難してください。', 'ja', 'ただちに避難してください。'],
  ])('has no headline that repeats its title (%#)', async (text, locale, headline) => {
    const xml = mixed.replace('</Head>', `<Headline><Text>${text}</Text></Headline></Head>`)
    expect((await only(xml, { locale })).headline).toBe(headline)
  })

  test('ends on a coast that the next one leaves out', async () => {
    const next = coastsWarning([['宮城県', 220, 62, 52]], { sent: day(2) })
    expect(await warnings([mixed, next])).toMatchObject([
      { areaId: 'jma.coast:220', severity: 0.75 },
    ])
  })

  test('that is cancelled is not lifted, and names no coast', async () => {
    const report = await only(made.cancellation('津波警報・注意報・予報a'))
    expect(report).toMatchObject({ hazard: 'tsunami', revision: { cancelled: true } })
    expect([report.lifted, report.areas]).toEqual([undefined, undefined])
  })
})

test('tsunami information is no warning, and has no severity from its quake', async () => {
  const xml = telegram('津波情報a', earthquake({ magnitude: 8.5 }), { validUntil: day(2) })
  expect(await warnings([xml])).toEqual([])
  expect((await only(xml)).properties.flatMap(({ severity }) => severity ?? [])).toEqual([])
})

describe('a region', () => {
  test.each([
    [{ intensity: '3' }, 3, '3'],
    [{ intensity: '5+' }, 5.25, '5+'],
    [{ intensity: '7' }, 6.75, '7'],
    [
      { intensity: '4', city: '<City><Condition>震度５弱以上未入電</Condition></City>' },
      4.75,
      '5- or more',
    ],
  ])('has the intensity that was observed (%#)', async (fields, value, text) => {
    expect((await only(quakeReport(fields))).areas).toMatchObject([
      { codes: ['jma.region:220'], intensity: { scale: 'jma', basis: 'observed', value, text } },
    ])
  })

  const forecast = (...regions) => {
    const areas = regions.map(
      ([name, kind, from, to]) => `<Area><Name>${name}</Name>
      <Category><Kind><Code>${kind}</Code></Kind></Category>
      <ForecastInt><From>${from}</From><To>${to}</To></ForecastInt>
      <ArrivalTime>2030-01-01T09:00:09+09:00</ArrivalTime></Area>`,
    )
    const body = `<Intensity><Forecast><Pref>${areas.join('')}</Pref></Forecast></Intensity>`
    return telegram('緊急地震速報（地震動予報）', earthquake() + body)
  }

  test('is under a public warning or only a forecast', async () => {
    const report = await only(
      forecast(['石川県能登', 19, '5+', 'over'], ['石川県加賀', '00', 4, '5-']),
    )
    expect(report).toMatchObject({ hazard: 'earthquake', level: 'warning', endAssumed: true })
    expect(report.areas.map(({ level, intensity }) => ({ level, ...intensity }))).toEqual([
      { level: 'warning', scale: 'jma', basis: 'forecast', value: 5.25, text: '5+ or more' },
      {
        level: 'advisory',
        scale: 'jma',
        basis: 'forecast',
        value: 4.75,
        text: '4 to 5-',
        arrivesAt: '2030-01-01T00:00:09.000Z',
      },
    ])
    expect((await only(forecast(['石川県加賀', '00', 4, 4]))).level).toBe('advisory')
  })
})

describe('a volcanic warning', () => {
  test('falls, rises and is lifted with the alert level', async () => {
    const all = [13, 12, 13, 15, 11].map((code, n) => volcanoWarning({ code, sent: day(n + 1) }))
    const steps = []
    for (const n of all.keys()) {
      const inForce = await warnings(all.slice(0, n + 1), { at: '2031-01-01T00:00Z' })
      steps.push(inForce.map(({ level, severity }) => `${level} ${severity}`).join())
    }
    expect(steps).toEqual(['warning 0.75', 'warning 0.5', 'warning 0.75', 'emergency 1.25', ''])
    expect((await read(all)).standing).toMatchObject([
      { lifted: true, areas: [{ ended: 'lifted' }] },
    ])
  })

  test('has the codes of the volcano and of the towns that are still warned', async () => {
    const item = (kind, code) =>
      `<Item><Kind><Name>${kind}</Name></Kind><Areas><Area><Code>${code}</Code></Area></Areas></Item>`
    const towns = `<VolcanoInfo>${item('火口周辺警報', 2032100)}${item('噴火予報：警報解除', 2020800)}</VolcanoInfo>`
    expect((await only(volcanoWarning({ code: 12, towns }))).areas[0].codes).toEqual([
      'jma.volcano:306',
      'jma.municipality:2032100',
    ])
  })

  test('of an unknown kind stays in force, and a commentary is none', async () => {
    expect(await warnings([volcanoWarning({ code: 99 })])).toHaveLength(1)
    const commentary = { code: 13, title: '火山の状況に関する解説情報', validUntil: day(2) }
    expect(await warnings([volcanoWarning(commentary)])).toEqual([])
  })

  test('for ships is about its volcano', async () => {
    const title = '火山現象に関する海上警報・海上予報'
    expect(await only(volcanoWarning({ code: 36, title }), { locale: 'ja' })).toMatchObject({
      hazard: 'volcano',
      location: '浅間山',
      state: 'ongoing',
      geometry: { coordinates: [138.5, 36.4] },
    })
  })
})

describe('a megaquake notice', () => {
  const nankai = (code, n) =>
    telegram(
      '南海トラフ地震臨時情報',
      `<EarthquakeInfo><InfoSerial><Code>${code}</Code></InfoSerial></EarthquakeInfo>`,
      { id: `2030010${n}090000`, sent: day(n) },
    )

  test('replaces the one before it, whose id is another', async () => {
    const [alert, ...others] = await warnings([nankai(111, 1), nankai(120, 2)], { at: day(10) })
    expect(alert).toMatchObject({ matter: 'megaquake', level: 'warning', severity: 1 })
    expect(others).toEqual([])
    expect(alert.area.codes).toContain('jma.region:631')
    expect(alert.area.codes).not.toContain('jma.region:220')
    expect((await read([nankai(111, 1), nankai(190, 2)])).standing).toMatchObject([
      { lifted: true },
    ])
  })

  test.each([
    [nankai(130, 1), 14],
    [telegram('北海道・三陸沖後発地震注意情報', ''), 7],
  ])('that nothing follows runs out (%#)', async (xml, days) => {
    expect(await only(xml, { at: day(days) })).toMatchObject({ state: 'ongoing', endAssumed: true })
    expect((await only(xml, { at: day(days + 2) })).state).toBe('expired')
  })
})

describe("a quake's remark on a tsunami", () => {
  const remarking = (text, fields) =>
    telegram(
      '震源・震度に関する情報',
      `${earthquake()}<Comments><ForecastComment><Text>${text}</Text></ForecastComment></Comments>`,
      fields,
    )
  const NONE = 'この地震による津波の心配はありません。'

  test.each([
    [NONE, 'none'],
    ['日本の沿岸では若干の海面変動があるかもしれませんが、被害の心配はありません。', 'forecast'],
    ['震源の近傍で津波発生の可能性があります。', 'possible'],
    [
      '太平洋で津波発生の可能性があります。日本への津波の有無については現在調査中です。',
      'checking',
    ],
    ['津波警報等（大津波警報・津波警報あるいは津波注意報）を発表中です。', 'issued'],
    ['この地震について、緊急地震速報を発表しています。', undefined],
  ])('%s is %s', async (text, value) => {
    expect(property(await only(remarking(text)), 'tsunami')?.value).toBe(value)
  })

  test('never stands beside a warning in force', async () => {
    const { groups } = await read([made.tsunamiWarning(), remarking(NONE, { sent: day(2) })])
    const shown = groups[0].summary.properties.filter(({ type }) => type === 'tsunami')
    expect(shown).toMatchObject([{ value: 'warning' }])
  })
})

test('an event of the first release still gives its warning, with codes', () => {
  const stored = {
    type: 'VTSE41',
    eventIds: ['20300101085512'],
    sentAt: '2030-01-01T00:00:00.000Z',
    tsunami: { coasts: [{ name: '高知県', grade: 'advisory' }], before: 'none' },
  }
  const report = jma.extension.generate(stored, createContext(jma.extension, {}))
  expect(report.areas).toMatchObject([{ codes: ['jma.coast:610'], level: 'advisory' }])
  expect(report.unitKeys).toMatchObject([{ type: 'jma', id: 'VTSE41/20300101085512' }])
  expect(severityOf(report)).toBe(0.75)
})

test.each([jma, p2pquake, wolfx])(
  'outlines are not sought for an overridden URL (%#)',
  (factory) => {
    const schemes = (options) => factory.extension.areaSchemes(factory(options).options)
    expect(schemes()[0]).toMatchObject({
      scheme: 'jma.region',
      outlinesUrl: expect.stringMatching(/earthquake\.json$/),
    })
    const moved = schemes({ url: 'http://127.0.0.1:1' })
    expect(moved.map(({ countries, outlinesUrl }) => [countries, outlinesUrl])).toEqual(
      schemes().map(() => [['JP'], undefined]),
    )
  },
)
