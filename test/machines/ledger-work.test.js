/** Work is counted in calls of the rules and in reads of reports, which no machine's speed affects. */
import { expect, test } from 'vitest'
import { defaultAssociation } from '../../machines/association.ts'
import { at, openLedger, quake } from './support/reports.js'

const groupKeys = [{ type: 'volcano', id: 'v' }]
const ruled = (data, fields) => ({
  unitKeys: [{ type: 'ruled', id: '1', data }],
  issuedAt: at(data),
  ...fields,
})
const timed = (catalog, n, seconds) => {
  const fields = quake(catalog, `${n}`, n % 7)
  return { ...fields, hypocenter: { ...fields.hypocenter, time: at(seconds) } }
}

/** The work of the 100 reports that follow the first `held`. */
function workAfter(held, make) {
  let work = 0
  const counted =
    (rule) =>
    (...given) => (work++, rule(...given))
  const { add } = openLedger({
    keyTypes: { ruled: { isCoveredBy: counted((_key, _other, same) => same) } },
    association: { ...defaultAssociation, cost: counted(defaultAssociation.cost) },
  })
  for (let n = 0; n < held + 100; n++) {
    if (n === held) work = 0
    const fields = make(n)
    const revision = Object.defineProperty({}, 'cancelled', {
      get: counted(() => fields.revision?.cancelled),
    })
    add(`r${n}`, { ...fields, revision })
  }
  return work
}

test.each([
  ['revisions of one unit', (n) => quake('p', '1', n % 7, { issuedAt: at(n) })],
  ["revisions under a key type's own rule", (n) => ruled(n)],
  ['revisions that come newest first', (n) => ruled(-n)],
  ['cancellations', (n) => ruled(n, { revision: { cancelled: true } })],
  [
    'revised units that share a group key',
    (n) => quake('p', `${n >> 1}`, 0, { issuedAt: at(n), groupKeys }),
  ],
  ["one catalog's quakes in one minute", (n) => timed('p', n, n / 100)],
  ['a swarm seen by two catalogs', (n) => timed(n % 2 ? 'p' : 'q', n, n * 5.1)],
])('ten times as many %s make a report little more work', (_, make) => {
  expect(workAfter(3_000, make)).toBeLessThan(1.5 * workAfter(300, make))
})

test('one more of many like quakes moves only a few to other groups', () => {
  const { add } = openLedger()
  const counts = Array.from(
    { length: 300 },
    (_, n) => add(`r${999 - n}`, quake(n < 150 ? 'p' : 'q', `${n}`, 0)).length,
  )
  expect(Math.max(...counts)).toBeLessThan(25)
})
