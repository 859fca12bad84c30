import assert from 'node:assert/strict'
import fc from 'fast-check'
import { test } from 'vitest'
import { Ledger } from '../../machines/ledger/ledger.ts'
import { summarize } from '../../machines/summary.ts'
import { inIdOrder, Mirror } from './support/mirror.js'
import { oracle, shareUnitKey } from './support/oracle.js'
import { groupsIn, START } from './support/reports.js'
import { realRules, reportSets, runs, stories, untiedRules } from './support/stories.js'

const retentions = fc.constantFrom(Infinity, Infinity, 15_000)
const reportsOf = (group) => group.units.flatMap((unit) => unit.reports)

/** Groups of units of reports, in a form that no order shows through. */
const shapeOf = (groups) =>
  groups.map((units) => units.map((unit) => unit.map(({ id }) => id).sort()).sort()).sort()

const contentOf = (groups) => ({
  shape: shapeOf(groups.map((group) => group.units.map((unit) => unit.reports))),
  states: Object.fromEntries(groups.flatMap(reportsOf).map(({ id, state }) => [id, state])),
  areaStates: Object.fromEntries(
    groups.flatMap(reportsOf).map(({ id, areas = [] }) => [id, areas.map(({ state }) => state)]),
  ),
})

/** Tells a story to a new ledger, and yields after each step. */
function* play(story, options) {
  const ledger = new Ledger({ retentionMs: Infinity, ...options })
  let now = START
  ledger.advance(now)
  for (const { id, report, moveMs = 0 } of story) {
    now += moveMs
    const changes = ledger.advance(now)
    const draft = { report, source: 'feed', fingerprint: id, receivedAt: now }
    const added = report ? ledger.add(draft) : []
    const arrival = report && { ...report, id, receivedAt: now }
    yield { ledger, now, arrival, isNews: added.length > 0, changes: changes.concat(added) }
  }
}

/** When the last part of a report runs out. */
function endOf({ invalidatedAt, areas }) {
  const ends = areas?.length ? areas.map(({ until }) => until ?? invalidatedAt) : [invalidatedAt]
  return Math.max(...ends.filter(Boolean).map(Date.parse))
}

/** The reports of the groups that have been idle for too long. */
function idleReports(held, now, retentionMs) {
  const { groups, states } = oracle(held, now, untiedRules)
  const isIdle = (report) =>
    states[report.id] !== 'ongoing' &&
    now > Math.max(report.receivedAt, Date.parse(report.issuedAt), endOf(report)) + retentionMs
  return groups.flatMap((units) => (units.flat().every(isIdle) ? units.flat() : []))
}

function expectsNews(arrival, held, forgotten) {
  if (held.some(({ id }) => id === arrival.id)) return false
  return (
    forgotten.every(({ issuedAt }) => issuedAt < arrival.issuedAt) ||
    endOf(arrival) >= arrival.receivedAt ||
    held.some((other) => shareUnitKey(arrival, other))
  )
}

function assertNamesAndReasons(ledger, group, held, coverers) {
  const oldest = (reports) => held.find(({ id }) => reports.some((each) => each.id === id)).id
  assert.equal(group.id, `g${oldest(reportsOf(group))}`)
  for (const alias of group.aliases) assert.equal(ledger.group(alias).id, group.id)
  const reasons = ledger.reasons(group.id)
  for (const unit of group.units) {
    assert.equal(unit.id, `u${oldest(unit.reports)}`)
    for (const { id, state } of unit.reports) {
      const { links, coveredBy } = reasons[id]
      assert.deepEqual(ledger.placeOf(id), { groupId: group.id, unitId: unit.id })
      assert.equal(links.length > 0, reportsOf(group).length > 1)
      assert.equal(coveredBy.length > 0, state === 'covered')
      assert.ok(coveredBy.every((other) => coverers[id].flat().includes(other)))
    }
  }
}

test('the ledger equals the oracle after every step', () => {
  const property = fc.property(stories, retentions, (story, retentionMs) => {
    let held = []
    const forgotten = []
    for (const { ledger, now, arrival, isNews } of play(story, { ...untiedRules, retentionMs })) {
      const idle = retentionMs < Infinity ? idleReports(held, now, retentionMs) : []
      forgotten.push(...idle)
      held = held.filter((each) => !idle.includes(each))
      if (arrival) assert.equal(isNews, expectsNews(arrival, held, forgotten))
      if (isNews) held.push(arrival)

      const { groups, states, areaStates, coverers } = oracle(held, now, untiedRules)
      const actual = groupsIn(ledger)
      assert.deepEqual(contentOf(actual), { shape: shapeOf(groups), states, areaStates })
      for (const group of actual) assertNamesAndReasons(ledger, group, held, coverers)
    }
  })
  fc.assert(property, runs(200))
})

test("a group's summary and pin are those of its reports that are not covered", () => {
  const property = fc.property(stories, (story) => {
    for (const { ledger } of play(story, realRules)) {
      for (const group of groupsIn(ledger)) {
        const standing = reportsOf(group).filter(({ state }) => state !== 'covered')
        const ongoing = standing.some(({ state }) => state === 'ongoing')
        const summary = summarize(standing.length > 0 ? standing : reportsOf(group))
        assert.deepEqual([group.summary, group.ongoing], [summary, ongoing])
        assert.deepEqual(new Set(reportsOf(ledger.standing(group.id))), new Set(standing))
      }
    }
  })
  fc.assert(property, runs(100))
})

test('arrival order changes no group, state or summary, even where costs are equal', () => {
  const orders = reportSets.chain((reports) => {
    const steps = reports.map((report, index) => ({ id: `r${index}`, report }))
    return fc.tuple(fc.constant(steps), fc.shuffledSubarray(steps, { minLength: steps.length }))
  })
  const outcome = (story) => {
    const groups = groupsIn([...play(story, realRules)].at(-1).ledger)
    const summaries = Object.fromEntries(groups.map(({ summary }) => [summary.reportId, summary]))
    return { ...contentOf(groups), summaries }
  }
  const property = fc.property(orders, ([a, b]) => assert.deepEqual(outcome(a), outcome(b)))
  fc.assert(property, runs(200))
})

test('applying the changes rebuilds the groups after every step', () => {
  const property = fc.property(stories, retentions, (story, retentionMs) => {
    const mirror = new Mirror()
    const published = []
    for (const { ledger, changes } of play(story, { ...realRules, retentionMs })) {
      for (const change of changes) mirror.apply(change)
      published.push([changes, JSON.stringify(changes)])
      assert.deepEqual(mirror.groups, inIdOrder(groupsIn(ledger)))
    }
    for (const [changes, text] of published) assert.equal(JSON.stringify(changes), text)
  })
  fc.assert(property, runs(100))
})

test('a listing has the ongoing groups first, then the newest, from any place on', () => {
  const timeOf = ({ summary }) => Date.parse(summary.time ?? summary.updatedAt)
  const property = fc.property(stories, retentions, (story, retentionMs) => {
    for (const { ledger } of play(story, { ...realRules, retentionMs })) {
      const groups = groupsIn(ledger).sort((a, b) => b.ongoing - a.ongoing || timeOf(b) - timeOf(a))
      const ids = (query) => Array.from(ledger.list(query), ({ id }) => id)
      const expected = groups.map(({ id }) => id)
      assert.deepEqual(ids({}), expected)
      for (const [index, after] of [...ledger.list({})].entries()) {
        assert.deepEqual(ids({ after }), expected.slice(index + 1))
      }
      const ongoing = groups.filter((group) => group.ongoing).length
      assert.deepEqual(ledger.counts(), { groups: groups.length, ongoing })
    }
  })
  fc.assert(property, runs(50))
})

test('key types that come late give the states and groups that they would have given', () => {
  const property = fc.property(stories, (story) => {
    const keyTypes = new Map()
    const mirror = new Mirror()
    let late
    for (late of play(story, { ...untiedRules, keyTypes }))
      late.changes.forEach((c) => mirror.apply(c))
    for (const [name, keyType] of untiedRules.keyTypes) {
      keyTypes.set(name, keyType)
      for (const change of late.ledger.reassess(name)) mirror.apply(change)
    }
    const { ledger } = [...play(story, untiedRules)].at(-1)
    assert.deepEqual(contentOf(groupsIn(late.ledger)), contentOf(groupsIn(ledger)))
    assert.deepEqual(contentOf(mirror.groups), contentOf(groupsIn(ledger)))
  })
  fc.assert(property, runs(100))
})

test('a ledger restored from what a store holds has the same groups, ids and states', () => {
  const undate = (step) =>
    step.id?.endsWith('1') ? { ...step, report: { ...step.report, issuedAt: undefined } } : step
  const property = fc.property(stories, retentions, (story, retentionMs) => {
    const stored = new Map()
    const onForgotten = ({ report }) => stored.delete(report.id)
    let end
    for (end of play(story.map(undate), { ...realRules, retentionMs, onForgotten })) {
      for (const { type, report, previous } of end.changes) {
        if (type !== 'report' || previous) continue
        const { receivedAt, undated } = end.ledger.get(report.id)
        stored.set(report.id, { report: { ...report, state: 'current' }, receivedAt, undated })
      }
    }
    const restored = new Ledger({ ...realRules, retentionMs })
    restored.advance(end.now)
    restored.load(structuredClone([...stored.values()]))

    // Which ids were once a group's own can depend on neighbours that have since been forgotten.
    const view = (ledger) =>
      inIdOrder(groupsIn(ledger)).map((g) => (retentionMs < Infinity ? { ...g, aliases: [] } : g))
    assert.deepEqual(view(restored), view(end.ledger))
  })
  fc.assert(property, runs(150))
})
