import { expect, test } from 'vitest'
import { at, keys, openLedger, quake } from './support/reports.js'

const open = (options) => openLedger({ retentionMs: 100_000, ...options })
const warning = { unitKeys: keys('1'), issuedAt: at(0), openEnded: true }
const lifting = { unitKeys: keys('1'), issuedAt: at(1), lifted: true }

test('a group leaves whole, when its last report has been idle for the retention time', () => {
  const forgotten = []
  const onForgotten = ({ report }, groupId) => forgotten.push([report.id, groupId])
  const { ledger, add, moveTo, members } = open({ onForgotten })
  add('a', quake('p', '1', 0))
  moveTo(50)
  add('b', quake('q', '1', 0))
  expect([moveTo(150), members()]).toEqual([[], { ga: ['a', 'b'] }])

  expect(moveTo(151)).toMatchObject([{ type: 'group', kind: 'removed', group: { id: 'ga' } }])
  expect(forgotten.sort()).toEqual([
    ['a', 'ga'],
    ['b', 'ga'],
  ])
  expect([members(), ledger.get('a'), ledger.nextDue]).toEqual([{}, undefined, Infinity])
})

test('a group never leaves while it is ongoing, and needs no timer meanwhile', () => {
  const { ledger, add, moveTo, state } = open()
  add('a', warning)
  moveTo(1e6)
  expect([state('a'), ledger.nextDue]).toEqual(['ongoing', Infinity])
  add('b', lifting)
  moveTo(1e6 + 100)
  expect(state('a')).toBe('covered')
  moveTo(1e6 + 101)
  expect(ledger.groupIds()).toEqual([])
})

test('the retention time of a warning that runs out starts at its expiry', () => {
  const { add, moveTo, state } = open()
  add('a', { invalidatedAt: at(500) })
  expect([499, 600, 601].map((s) => (moveTo(s), state('a')))).toEqual([
    'ongoing',
    'expired',
    undefined,
  ])
})

test.each([
  ['a lifted warning', warning],
  ['a report dated after its arrival', { issuedAt: at(30) }],
  ['a report with only the time of its happening', { time: at(-60), unitKeys: keys('2') }],
])('an old report that comes again is not news: %s', (_, fields) => {
  const { ledger, add, moveTo } = open()
  add('a', fields)
  add('b', lifting)
  for (let seconds = 1; ledger.groupIds().length > 0; seconds++) moveTo(seconds)
  expect([add('a', fields), ledger.groupIds()]).toEqual([[], []])
})

test.each([
  ['it is newer than all that left', { issuedAt: at(0.5) }],
  ['it is from another source', { issuedAt: at(-5) }, 'other'],
  ['it has yet to expire', { issuedAt: at(-5), invalidatedAt: at(900) }],
  ['it lifts a warning that is held', { ...lifting, issuedAt: at(-5) }],
  ['it is undated and lasts, however long ago it began', { time: at(-5), openEnded: true }],
])('a late report is still news when %s', (_, fields, source) => {
  const { add, moveTo, state } = open()
  add('a', { issuedAt: at(0) })
  add('b', { ...warning, issuedAt: at(-10) })
  moveTo(200)
  expect(state('a')).toBeUndefined()
  expect(add('c', fields, source)[0]).toMatchObject({ type: 'report', report: { id: 'c' } })
})

test('nothing joins a group that has left, by key, alias or place', () => {
  const { add, moveTo, members } = open()
  const groupKeys = [{ type: 'event', id: 'e' }]
  add(
    'a',
    quake('p', '1', 0, { groupKeys, unitKeys: [{ type: 'plain', id: '1', aliases: ['2'] }] }),
  )
  moveTo(200)
  add('b', quake('q', '1', 0, { issuedAt: at(200) }))
  add('c', { groupKeys })
  add('d', { unitKeys: keys('2') })
  expect(members()).toEqual({ gb: ['b'], gc: ['c'], gd: ['d'] })
})
