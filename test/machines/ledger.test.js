import { describe, expect, test } from 'vitest'
import { at, keys, openLedger, quake } from './support/reports.js'

const moves = (changes) =>
  changes
    .filter(({ type }) => type === 'group')
    .map(({ kind, group, from }) => [kind, group.id, from])
const cancelled = { revision: { cancelled: true } }

describe('ids', () => {
  test('on a merge the older ids survive, and the others still find the group', () => {
    const { ledger, add } = openLedger()
    expect(moves(add('z', { unitKeys: keys('1'), issuedAt: at(-1) }))).toEqual([
      ['created', 'gz', []],
    ])
    add('b', { unitKeys: keys('2'), issuedAt: at(-3) })
    expect(moves(add('c', { unitKeys: keys('2'), issuedAt: at(-2) }))).toEqual([
      ['updated', 'gb', []],
    ])

    const changes = add('d', { unitKeys: [{ type: 'plain', id: '2', aliases: ['1'] }] })
    expect(moves(changes)).toEqual([['merged', 'gz', ['gb']]])
    expect(ledger.group('gb')).toMatchObject({
      id: 'gz',
      aliases: ['gb'],
      units: [{ id: 'uz', aliases: ['ub'] }],
    })
    expect(ledger.groupIds()).toEqual(['gz'])
  })

  test('on a split the part with the oldest report keeps the id, even if it is the one that moved', () => {
    const { add, members } = openLedger()
    add('a', quake('p', '1', 0))
    expect(moves(add('b', quake('q', '1', 10)))).toEqual([['updated', 'ga', []]])

    const changes = add('c', quake('p', '1', 3_000, { issuedAt: at(5) }))
    expect(moves(changes).sort()).toEqual([
      ['split', 'ga', []],
      ['split', 'gb', ['ga']],
    ])
    expect(members()).toEqual({ ga: ['a', 'c'], gb: ['b'] })
  })

  test('a part that leaves gets its old id back', () => {
    const { ledger, add, members } = openLedger()
    add('a', quake('p', '1', 0))
    add('b', quake('q', '1', 3_000))
    add('c', quake('q', '1', 10, { issuedAt: at(5) }))
    expect(ledger.group('ga').aliases).toEqual(['gb'])
    add('d', quake('q', '1', 3_000, { issuedAt: at(6) }))
    expect(members()).toEqual({ ga: ['a'], gb: ['b', 'c', 'd'] })
    expect(ledger.group('ga').aliases).toEqual([])
  })

  test('an id that names no group finds nothing', () => {
    const { ledger, add } = openLedger()
    add('a', {})
    expect(['a', 'ua', 'gb', ''].map((id) => ledger.group(id))).toEqual(Array(4).fill(undefined))
  })
})

describe('joining by hypocentre', () => {
  test('a nearer event takes the place of one from its catalog, which then finds another', () => {
    const { add, members } = openLedger()
    add('a', quake('p', '1', 0))
    add('b', quake('q', '1', 100))
    add('c', quake('p', '2', 300))
    add('d', quake('q', '2', 5))
    expect(members()).toEqual({ ga: ['a', 'd'], gb: ['b', 'c'] })
  })

  test('a withdrawn event stays in its group until a live one wants its place', () => {
    const { add, members } = openLedger()
    add('a', quake('p', '1', 0))
    add('b', quake('q', '1', 1))
    add('c', quake('q', '1', 0, { ...cancelled, hypocenter: undefined }))
    expect(members()).toEqual({ ga: ['a', 'b', 'c'] })
    add('d', quake('q', '2', 200))
    expect(members()).toEqual({ ga: ['a', 'd'], gb: ['b', 'c'] })
  })

  test('a drill joins no real quake, by key or by place', () => {
    const { add, members, state } = openLedger()
    add('a', quake('p', '1', 0))
    add('b', quake('p', '1', 0, { status: 'drill', issuedAt: at(5) }))
    add('c', quake('q', '1', 0, { status: 'test' }))
    expect([members(), state('a')]).toEqual([{ ga: ['a'], gb: ['b'], gc: ['c'] }, 'current'])
  })

  test('a cost of NaN joins nothing', () => {
    const { add, members } = openLedger({ association: { windowMs: 1_000, cost: () => NaN } })
    add('a', quake('p', '1', 0))
    add('b', quake('q', '1', 0))
    expect(members()).toEqual({ ga: ['a'], gb: ['b'] })
  })

  describe('in a family of many reports', () => {
    const groupKeys = [{ type: 'event', id: 'e' }]
    const addChatter = (add) => {
      for (let n = 0; n < 10; n++) add(`x${n}`, { groupKeys, issuedAt: at(50 + n) })
    }

    test('the most accurate hypocentre counts, even once it has expired', () => {
      const { ledger, add } = openLedger()
      add('a', quake('p', '1', 0, { groupKeys, accuracy: 1, invalidatedAt: at(-1) }))
      add('b', quake('p', '2', 3_000, { groupKeys, issuedAt: at(5) }))
      addChatter(add)
      add('c', quake('q', '1', 0))
      expect(ledger.placeOf('c').groupId).toBe('ga')
    })

    test('a withdrawn event still yields its place', () => {
      const { ledger, add } = openLedger()
      add('a', quake('p', '1', 0, { groupKeys, ...cancelled }))
      addChatter(add)
      add('b', quake('p', '2', 200))
      add('c', quake('q', '1', 0))
      expect(ledger.placeOf('c').groupId).toBe('gb')
    })
  })

  test('a lopsided rule does not make arrival order matter', () => {
    const cost = (a, b) => (a.lat < b.lat ? 1 : undefined)
    const sizes = [
      ['a', 'b'],
      ['b', 'a'],
    ].map((order) => {
      const { add, ledger } = openLedger({ association: { windowMs: 1_000, cost } })
      for (const id of order) add(id, quake(id, '1', id === 'a' ? 0 : 10))
      return ledger.groupIds().length
    })
    expect(sizes[0]).toBe(sizes[1])
  })
})

test('each report says why it is in its group, and what covered it', () => {
  const { ledger, add } = openLedger()
  const groupKeys = [{ type: 'event', id: 'e' }]
  add('a', quake('p', '1', 0))
  add('b', quake('p', '1', 0, { issuedAt: at(5), groupKeys }))
  add('c', { groupKeys })
  add('d', quake('q', '1', 20))
  add('e', { unitKeys: keys('alone') })

  const byUnit = { by: 'unitKey', type: 'p', id: '1' }
  const byGroup = { by: 'groupKey', type: 'event', id: 'e' }
  const near = (reportId) => ({ by: 'hypocenter', reportId, apartMs: 0, apartKm: 20 })
  expect(ledger.reasons('ga')).toEqual({
    a: { links: [byUnit, near('d')], coveredBy: ['b'] },
    b: { links: [byUnit, byGroup, near('d')], coveredBy: [] },
    c: { links: [byGroup, near('d')], coveredBy: [] },
    d: { links: [near('b')], coveredBy: [] },
  })
  expect(ledger.reasons('ge')).toEqual({ e: { links: [], coveredBy: [] } })
})

describe('revisions', () => {
  const titles = (ledger, id) => ledger.group(id).units[0].reports.map(({ title }) => title)

  test('are listed by cancellation, serial and issue time, however a time is written', () => {
    const { ledger, add } = openLedger()
    const revise = (title, issuedAt, revision) =>
      add(title, { title, issuedAt, revision, unitKeys: keys('1') })
    revise('cancelled', at(-9), { serial: 1, cancelled: true })
    revise('tenth', at(-8), { serial: 10 })
    revise('late', '2030-01-01T00:00:00.500Z', { serial: 2 })
    revise('on time', '2030-01-01T00:00:00Z', { serial: 2 })
    revise('no serial', at(9))
    expect(titles(ledger, 'gcancelled')).toEqual([
      'no serial',
      'on time',
      'late',
      'tenth',
      'cancelled',
    ])
  })

  test('with no revision times, 1, 2, 1 is three revisions, and 1, 1 is one', () => {
    const { ledger, add } = openLedger()
    const level = (value) =>
      add(`f${value}`, { title: value, unitKeys: keys('volcano') }).length > 0
    expect('112211121'.split('').map(level).map(Number).join('')).toBe('101010011')
    expect(titles(ledger, 'gf1')).toEqual('12121'.split(''))
    expect(ledger.standing('gf1').units[0].reports.map(({ title }) => title)).toEqual(['1'])
  })

  test('with revision times or serials, an earlier one that comes again is a repeat', () => {
    for (const dated of [(n) => ({ issuedAt: at(n) }), (serial) => ({ revision: { serial } })]) {
      const { add } = openLedger()
      const isNews = (n) => add(`f${n}`, { ...dated(n), unitKeys: keys('1') }).length > 0
      expect([1, 2, 1].map(isNews)).toEqual([true, true, false])
    }
  })

  test("two sources that disagree do not make each other's repeats news", () => {
    const { add } = openLedger()
    const isNews = (source) => add(source, { unitKeys: keys('1') }, source).length > 0
    expect('abab'.split('').map(isNews)).toEqual([true, true, false, false])
  })

  test('1, 2, 1 is still three revisions when a restart comes before the third', () => {
    const [before, after] = [openLedger(), openLedger()]
    const fields = { unitKeys: keys('1') }
    for (const id of ['f1', 'f2']) before.add(id, fields)
    for (const id of ['f1', 'f2']) after.ledger.restore(before.ledger.get(id))
    expect(after.add('f2', fields)).toEqual([])
    expect(after.add('f1', fields)).toEqual(before.add('f1', fields))
    expect(after.state('f2')).toBe('covered')
  })
})

describe('validity', () => {
  test('a warning holds through its last millisecond, and again if the clock is set back', () => {
    const { ledger, add, moveTo, state } = openLedger()
    add('a', { invalidatedAt: at(10) })
    expect(ledger.nextDue).toBe(Date.parse(at(10)) + 1)
    const stateAt = (seconds) => (moveTo(seconds), state('a'))
    expect([10, 10.5, 10, 11].map(stateAt)).toEqual(['ongoing', 'expired', 'ongoing', 'expired'])
  })

  test("keys of two types that cover each other go by the default order, not by either's own", () => {
    const compareRevisions = (a, b) => b.revision.serial - a.revision.serial
    const keyType = { isCoveredBy: () => true, compareRevisions }
    const { add, state } = openLedger({ keyTypes: { north: keyType, south: keyType } })
    const groupKeys = [{ type: 'event', id: 'e' }]
    for (const [serial, type] of ['south', 'north', 'south'].entries()) {
      add(`r${serial}`, { unitKeys: [{ type, id: '1' }], groupKeys, revision: { serial } })
    }
    expect(state('r1')).toBe('covered')
  })

  test('an early warning is covered by a final report of any age, until that is cancelled', () => {
    const isCoveredBy = (_, other, same) => same || other.type === 'plain'
    const { add, state } = openLedger({ keyTypes: { early: { isCoveredBy } } })
    const groupKeys = [{ type: 'event', id: 'e' }]
    add('a', {
      unitKeys: [{ type: 'early', id: '1' }],
      groupKeys,
      issuedAt: at(0),
      openEnded: true,
    })
    add('b', { unitKeys: keys('1'), groupKeys, issuedAt: at(-60) })
    expect(state('a')).toBe('covered')
    add('c', { unitKeys: keys('1'), ...cancelled })
    expect(state('a')).toBe('ongoing')
  })
})
