import assert from 'node:assert/strict'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { inIdOrder, Mirror } from './support/mirror.js'
import { at, groupsIn, keys, openLedger } from './support/reports.js'
import { keyTypes, runs } from './support/stories.js'

const retentionMs = 10_000
const chained = (n) => [{ type: 'plain', id: `m${n}`, aliases: [`m${n - 1}`] }]

/** A ledger that trims, with a listener's copy of it and what a store would hold. */
function openTrimming() {
  const stored = new Map()
  const save = ({ report, receivedAt, undated }) =>
    stored.set(report.id, { report, receivedAt, undated })
  const onForgotten = ({ report }) => stored.delete(report.id)
  const opened = openLedger({
    keyTypes,
    retentionMs,
    manualEviction: true,
    onAmended: save,
    onForgotten,
  })
  const mirror = new Mirror()
  const add = (seconds, id, fields) => {
    const changes = opened.moveTo(seconds).concat(opened.add(id, fields))
    for (const change of changes) {
      mirror.apply(change)
      if (change.type === 'report' && !change.previous) save(opened.ledger.get(change.report.id))
    }
  }
  const restart = (seconds) => {
    const { ledger, moveTo } = openLedger({ keyTypes })
    moveTo(seconds)
    ledger.load(stored.values())
    return ledger
  }
  return { ledger: opened.ledger, mirror, add, restart }
}

test.each([
  ['one key', (n) => ({ unitKeys: keys('gauge'), revision: { serial: n } })],
  ['messages that each name the one before', (n) => ({ unitKeys: chained(n), issuedAt: at(n) })],
  [
    'a group key for each message',
    (n) => ({ unitKeys: keys('gauge'), groupKeys: keys(`m${n}`), issuedAt: at(n) }),
  ],
  [
    "a key type's own rule",
    (n) => ({ unitKeys: [{ type: 'ranked', id: 'a', data: n }], issuedAt: at(n) }),
  ],
  ['no dates, and two values in turn', () => ({ unitKeys: keys('gauge') }), (n) => `r${n % 2}`],
])(
  'a unit that is revised for ever stays small and keeps its ids: %s',
  (_, make, idOf = (n) => `r${n}`) => {
    const { ledger, mirror, add, restart } = openTrimming()
    for (let n = 0; n < 500; n++)
      add(n, idOf(n), { ...make(n), title: `Reading ${n}`, openEnded: true })
    const groups = groupsIn(ledger)
    expect(groups).toMatchObject([
      {
        id: 'gr0',
        aliases: [],
        summary: { title: 'Reading 499' },
        units: [{ id: 'ur0', aliases: [] }],
      },
    ])
    const { reports } = groups[0].units[0]
    expect(reports.length).toBeLessThan(33)
    expect(reports.filter(({ state }) => state !== 'covered')).toHaveLength(1)
    expect(mirror.groups).toEqual(inIdOrder(groups))
    expect(groupsIn(restart(499))).toEqual(groups)
  },
)

test('trimming changes no id, summary or state, also after a restart', () => {
  const some = (...items) => fc.subarray(items)
  const step = fc.record({
    chain: fc.constantFrom('a', 'a', 'b', undefined),
    zones: some('east', 'west'),
    joins: fc.integer({ min: 0, max: 40 }),
    lateness: fc.constantFrom(0, 0, 0, 30),
    cancelled: fc.constantFrom(false, false, false, true),
    type: fc.constantFrom('newest', 'newest', 'early'),
  })
  let trimmed = 0
  const property = fc.property(
    fc.array(step, { minLength: 70, maxLength: 140, size: 'max' }),
    (steps) => {
      const whole = openLedger({ keyTypes })
      const { ledger, add, restart } = openTrimming()
      const last = {}
      steps.forEach(({ chain, zones, joins, lateness, cancelled, type }, n) => {
        // A message that has left can no longer be named.
        const aliases = (joins === 0 ? [last.a, last.b] : [last[chain]]).filter((id) =>
          ledger.get(id),
        )
        const fields = {
          hazard: 'flood',
          openEnded: true,
          issuedAt: at(aliases.length > 0 ? n - lateness : n),
          revision: { cancelled },
          unitKeys: chain
            ? [{ type: 'newest', id: (last[chain] = `r${n}`), aliases }]
            : [{ type, id: 'x' }],
          groupKeys: keys('river'),
          areas: zones.map((name) => ({ name })),
        }
        whole.moveTo(n)
        whole.add(`r${n}`, fields)
        add(n, `r${n}`, fields)
      })
      const view = (each) =>
        inIdOrder(groupsIn(each)).map((group) => ({
          ...group,
          units: group.units.map(({ id, aliases, reports }) => ({
            id,
            aliases,
            reports: reports
              .filter((r) => ledger.get(r.id))
              .map((r) => ({ ...r, lineage: undefined })),
          })),
        }))
      trimmed += steps.length - ledger.all().length
      assert.deepEqual(view(ledger), view(whole.ledger))
      assert.deepEqual(view(restart(steps.length)), view(whole.ledger))
    },
  )
  fc.assert(property, { ...runs(15), endOnFailure: true })
  expect(trimmed).toBeGreaterThan(500)
})
