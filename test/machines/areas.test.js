import { expect, test } from 'vitest'
import { locationOf } from '../../machines/in-force.ts'
import { matches } from '../../src/reports/filter.ts'
import { at, keys, openLedger } from './support/reports.js'

const zone = (name, fields) => ({ name, codes: [`zone:${name}`], severity: 0.75, ...fields })
const property = (type, severity) => ({ type, label: type, text: '', value: 1, severity })

/** A message of one warning. It has a key for each zone, and one that ties the messages together. */
const message = (seconds, areas, fields) => ({
  hazard: 'weather',
  issuedAt: at(seconds),
  openEnded: true,
  location: areas.map(({ name }) => name).join('; '),
  unitKeys: keys(...areas.map(({ name }) => name), 'event', `message ${seconds}`),
  areas,
  ...fields,
})
const statesIn = (ledger, id) => ledger.get(id).report.areas.map(({ state }) => state)
const summaryIn = (ledger) => ledger.group(ledger.groupIds()[0]).summary

test.each([
  ['warning', 'lifting'],
  ['lifting', 'warning'],
])('an ending for one zone says nothing of another: %s, then %s', (...order) => {
  const { ledger, add, state } = openLedger()
  const messages = {
    warning: message(0, [zone('East'), zone('West')], { headline: 'Gale in East and West' }),
    lifting: message(9, [zone('East', { ended: 'lifted' })], { locationSpecificity: 3 }),
  }
  for (const id of order) add(id, messages[id])
  expect([state('warning'), state('lifting')]).toEqual(['ongoing', 'current'])
  expect(statesIn(ledger, 'warning')).toEqual(['covered', 'ongoing'])
  expect(locationOf(ledger.get('warning').report)).toBe('West')
  expect(summaryIn(ledger).location).toBe('West')
  expect(summaryIn(ledger)).not.toHaveProperty('headline')
})

test('an area that runs out is published, and the report lasts as long as its last area', () => {
  const { add, moveTo, state } = openLedger()
  const areas = [
    zone('East', { severity: 1, title: 'Storm' }),
    zone('West', { until: at(90), title: 'Gale' }),
  ]
  add('a', message(0, areas, { title: 'Storm', invalidatedAt: at(30) }))
  expect(moveTo(31)).toMatchObject([
    {
      previous: 'ongoing',
      report: { state: 'ongoing', areas: [{ state: 'expired' }, { state: 'ongoing' }] },
    },
    { kind: 'updated', group: { summary: { title: 'Gale', location: 'West', severity: 0.75 } } },
  ])
  moveTo(91)
  expect(state('a')).toBe('expired')
})

test('a report is covered once later ones have named all its areas, for the same matter', () => {
  const { ledger, add, state } = openLedger()
  add('both', message(0, [zone('East'), zone('West')]))
  add('east', message(1, [zone('East')]))
  add('flood', message(2, [zone('West')], { matter: 'flood' }))
  expect([state('both'), summaryIn(ledger).location]).toEqual(['ongoing', 'West'])
  add('west', message(3, [zone('West', { severity: 1 })]))
  expect(state('both')).toBe('covered')
  expect(ledger.reasons('gboth').both.coveredBy).toEqual(['east', 'west'])
  expect(summaryIn(ledger).location).toBe('West, East')
})

test('a live warning without areas does not take the place of a lifting in its group', () => {
  const { ledger, add } = openLedger()
  const shared = { hazard: 'weather', groupKeys: keys('storm') }
  add('live', { ...shared, openEnded: true, location: 'West', issuedAt: at(0) })
  add('over', { ...shared, lifted: true, location: 'East', issuedAt: at(9) })
  expect(summaryIn(ledger).location).toBe('West')
})

test("the quake behind a warning counts neither in its group's severity nor in a filter", () => {
  const { ledger, add } = openLedger()
  const groupKeys = keys('quake')
  add('quake', { groupKeys, issuedAt: at(0), properties: [property('alert', 1.25)] })
  const properties = [property('grade', 0.5), property('magnitude', 1.25)]
  add('advisory', {
    hazard: 'tsunami',
    groupKeys,
    unitKeys: keys('t'),
    openEnded: true,
    properties,
  })
  const { report } = ledger.get('advisory')
  expect(summaryIn(ledger).severity).toBe(0.5)
  expect([0.5, 0.75].map((minSeverity) => matches({ minSeverity }, report))).toEqual([true, false])
  add('lifting', { hazard: 'tsunami', unitKeys: keys('t'), issuedAt: at(9), lifted: true })
  expect(summaryIn(ledger)).not.toHaveProperty('severity')
})

test('a box finds a warning only where it is in force', () => {
  const { ledger, add } = openLedger()
  const point = (lon) => ({ geometry: { type: 'Point', coordinates: [lon, 0] } })
  add('a', message(0, [zone('East', { ...point(10), ended: 'lifted' }), zone('West', point(-10))]))
  const finds = (bbox) => matches({ bbox }, ledger.get('a').report)
  expect([finds([5, -1, 15, 1]), finds([-15, -1, -5, 1])]).toEqual([false, true])
})

test('a dismissed warning expires and leaves in time, and a later one is not affected', () => {
  const { ledger, add, moveTo, state } = openLedger({ retentionMs: 10_000 })
  add('stuck', message(0, [zone('East')]))
  moveTo(60)
  expect(ledger.dismiss(['stuck', 'unknown'])).toMatchObject([
    {
      previous: 'ongoing',
      report: { state: 'expired', dismissed: true, areas: [{ state: 'expired' }] },
    },
    { group: { ongoing: false } },
  ])
  expect(ledger.dismiss(['stuck'])).toEqual([])
  expect(moveTo(61)).toMatchObject([{ kind: 'removed' }])
  add('later', message(61, [zone('East')]))
  expect(state('later')).toBe('ongoing')
})

test('an issue time more than a day ahead does not hide the lifting', () => {
  const { ledger, add, moveTo, state } = openLedger()
  add('slip', message(86_401, [zone('East')]))
  expect(ledger.get('slip').report.issuedAt).toBe(at(0))
  moveTo(60)
  add('lifting', message(60, [zone('East', { ended: 'lifted' })]))
  expect(state('slip')).toBe('covered')
})
