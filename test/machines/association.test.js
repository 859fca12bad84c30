import { expect, test } from 'vitest'
import { reports } from '../../extensions/index.ts'
import { defaultAssociation } from '../../machines/association.ts'
import { describeCorpus, readCorpus } from '../support/corpus.js'
import { replay } from '../support/replay.js'
import { at, openLedger, quake, report, START } from './support/reports.js'

const origin = (seconds, km, magnitude) => ({
  timeMs: START + seconds * 1_000,
  time: at(seconds),
  lat: 10 + km / 111.195,
  lon: 20,
  magnitude,
})

test.each([
  ['89 s apart', origin(1, 0, 6), origin(90, 0, 6), true],
  ['91 s apart', origin(1, 0, 6), origin(92, 0, 6), false],
  ['890 km apart', origin(1, 0, 6), origin(1, 890, 6), true],
  ['910 km apart', origin(1, 0, 6), origin(1, 910, 6), false],
  ['70 s and 700 km apart', origin(1, 0, 6), origin(71, 700, 6), false],
  ['of M2, 11 s apart', origin(1, 0, 2), origin(12, 0, 2), true],
  ['of M2, 12 s apart', origin(1, 0, 2), origin(13, 0, 2), false],
  ['of M2 and M6, 80 s apart', origin(1, 0, 2), origin(81, 0, 6), true],
  ['below M0, 4 s apart', origin(1, 0, -1), origin(5, 0, -1), true],
  ['of M2 and unknown size, 12 s apart', origin(1, 0, 2), origin(13, 0), false],
  ['of unknown size, 37 s apart', origin(1, 0), origin(38, 0), true],
  ['of unknown size, 39 s apart', origin(1, 0), origin(40, 0), false],
  ['on the minute and late in it', origin(0, 0, 2), origin(59, 0, 2), true],
  ['on the minute and in the one before', origin(60, 0, 2), origin(30, 0, 2), false],
  [
    'at 0, 0',
    { ...origin(1, 0, 6), lat: 0, lon: 0 },
    { ...origin(1, 0, 6), lat: 1, lon: 0 },
    false,
  ],
])('two origins %s', (_, a, b, mayBeOne) => {
  expect(defaultAssociation.cost(a, b) !== undefined).toBe(mayBeOne)
  expect(defaultAssociation.cost(b, a)).toBe(defaultAssociation.cost(a, b))
})

test('of two origins equally near, the one of like magnitude is the cheaper', () => {
  const [like, unlike] = [6, 4].map((m) =>
    defaultAssociation.cost(origin(1, 0, 6), origin(2, 9, m)),
  )
  expect(like).toBeLessThan(unlike)
})

test('the window reaches to the far end of a time given to the minute', () => {
  const { add, members } = openLedger()
  add('a', { hypocenter: { catalog: 'p', ...origin(120, 0, 6) } })
  add('b', { hypocenter: { catalog: 'q', ...origin(269, 0, 6) } })
  expect(members()).toEqual({ ga: ['a', 'b'] })
})

test('an embedder can replace the rule', async () => {
  const source = reports()
  const messages = [quake('p', '1', 0), quake('q', '1', 5_000)].map((each) => [
    source,
    report(each),
  ])
  const association = { windowMs: 1_000, cost: () => 0 }
  expect((await replay(messages)).groups).toHaveLength(2)
  expect((await replay(messages, { association })).groups).toHaveLength(1)
})

/** Sends a file's origins through the runtime, and scores its groups against the true events. */
async function score(file) {
  const [header, ...lines] = String(readCorpus(`association/${file}`))
    .trim()
    .split(/\r?\n/)
  const rows = lines.map((line) =>
    Object.fromEntries(line.split(',').map((cell, i) => [header.split(',')[i], cell])),
  )
  const number = (text) => (text === '' ? undefined : Number(text))
  const toReport = ({ origin_id: id, agency, time, lat, lon, depth_km: depth, mag }) =>
    report({
      title: id,
      issuedAt: time,
      unitKeys: [{ type: 'origin', id }],
      hypocenter: {
        catalog: agency,
        time,
        lat: number(lat),
        lon: number(lon),
        depthKm: number(depth),
        magnitude: number(mag),
      },
    })
  const { groups, reports: held } = await replay([
    [reports(), rows.map((row) => JSON.stringify(toReport(row))).join('\n')],
  ])
  expect(held).toHaveLength(rows.length)

  const eventOf = new Map(rows.map((row) => [row.origin_id, row.event]))
  const found = groups.map(({ units }) => units.map((unit) => eventOf.get(unit.reports[0].title)))
  const likePairs = (labels) =>
    sum(labels.map((label, i) => labels.slice(0, i).filter((other) => other === label).length))
  const right = sum(found.map(likePairs))
  const claimed = sum(found.map(({ length }) => (length * (length - 1)) / 2))
  return {
    f1: (2 * right) / (claimed + likePairs([...eventOf.values()])),
    merged: found.filter((events) => new Set(events).size > 1).length,
  }
}

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0)

describeCorpus('association', () => {
  test("finds the ISC's events among the origins of 80 agencies", async () => {
    const { f1, merged } = await score('dev.csv')
    expect(f1).toBeGreaterThanOrEqual(0.99)
    expect(merged).toBeLessThanOrEqual(2)
  })

  test("keeps a week of the USGS's events apart", async () => {
    expect((await score('distinct.csv')).merged).toBeLessThanOrEqual(5)
  })
})
