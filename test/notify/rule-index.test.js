import fc from 'fast-check'
import { expect, test } from 'vitest'
import { assessOccurrence } from '../../machines/notice/occurrence.ts'
import { situationOf } from '../../machines/notice/situation.ts'
import { assessWarnings } from '../../machines/notice/warnings.ts'
import { RuleIndex } from '../../src/notify/rule-index.ts'
import { at, openLedger, START } from '../machines/support/reports.js'
import { runs } from '../machines/support/stories.js'
import { square } from './support/listen.js'

const oneOf = fc.constantFrom
const maybe = (value) => fc.option(value, { nil: undefined, freq: 2 })
const point = fc.record({
  lat: oneOf(0, 0.3, 1, 4, 60, 60.5, 88, -88),
  lon: oneOf(0, 0.4, 2, 179.9, -179.8, 178),
})
const code = oneOf('zone:A', 'zone:B', 'coast:C')
const outlineOf = (each) => (each === 'coast:C' ? square({ lat: 1, lon: 2 }) : undefined)

const interest = fc
  .oneof(
    fc.record({ when: fc.record({ hazard: maybe(oneOf('earthquake', 'tsunami')) }) }),
    fc.record({ when: fc.record({ area: code }) }),
    fc.record({ when: fc.record({ inside: point }) }),
    fc.tuple(point, oneOf(10, 300, 9_000)).map(([at, km]) => ({ when: { near: { ...at, km } } })),
    fc.record({
      when: fc.record({ at: oneOf('home'), minIntensity: maybe(oneOf({ jma: 1 }, { mmi: 6 })) }),
      place: fc
        .tuple(
          point,
          fc.subarray(['zone:A', 'coast:C']),
          fc.subarray(['zone']),
          oneOf('jma', 'mmi'),
        )
        .map(([where, areas, unresolved, scale]) => ({ ...where, areas, unresolved, scale })),
    }),
  )
  .map((each) => ({ ...each, magnitudeStep: 0.5, outlineOf }))

const fields = fc.record({
  hazard: oneOf('earthquake', 'tsunami'),
  openEnded: fc.boolean(),
  geometry: maybe(point.map((each) => square(each, 0.5))),
  areas: maybe(code.map((each) => [{ name: each, codes: [each], severity: 1 }])),
  hypocenter: maybe(
    fc.tuple(point, oneOf(3, 6, 9)).map(([where, magnitude]) => ({
      ...where,
      catalog: 'p',
      time: at(0),
      depthKm: 10,
      magnitude,
    })),
  ),
})

function hasNews(interest, situation) {
  const assessment = {
    interest,
    situation,
    records: new Map(),
    now: START,
    ageOf: () => 'fresh',
    toldAsReissue: () => [],
  }
  return [...assessWarnings(assessment), ...assessOccurrence(assessment)].some(({ news }) => news)
}

function situationWith(report) {
  const { add, ledger } = openLedger()
  add('r', report)
  return situationOf(ledger.standing('gr'), () => undefined)
}

test('the index finds every rule that has news, and none that was deleted', () => {
  fc.assert(
    fc.property(fc.array(interest, { minLength: 20, maxLength: 30 }), fields, (all, report) => {
      const [gone, ...items] = all.map((each) => ({ interest: each }))
      const index = new RuleIndex(outlineOf)
      for (const item of [gone, ...items]) index.add(item)
      index.delete(gone)
      const situation = situationWith(report)
      const found = index.find(situation)
      const missed = items.filter((item) => hasNews(item.interest, situation) && !found.has(item))
      expect([missed, found.has(gone)]).toEqual([[], false])
    }),
    runs(200),
  )
})

test('the index leaves out the places that a small quake is far from', () => {
  const index = new RuleIndex(outlineOf)
  for (let lon = -179; lon < 180; lon++) {
    const place = { lat: 0, lon, areas: [], unresolved: [], scale: 'mmi' }
    index.add({ interest: { when: { at: 'home' }, place } })
  }
  const hypocenter = { catalog: 'p', time: at(0), lat: 0, lon: 7, depthKm: 10, magnitude: 4.5 }
  const found = [...index.find(situationWith({ hypocenter }))]
  expect(found.map((each) => each.interest.place.lon)).toEqual([7])
})
