import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { ManualClock } from '../../actors/manual-clock.ts'
import { defaultAssociation } from '../../machines/association.ts'
import { Ledger } from '../../machines/ledger/ledger.ts'
import { Notifier } from '../../src/notify/notifier.ts'
import { brokenPromises } from '../../src/notify/promises/index.ts'
import { Records } from '../../src/store/records.ts'
import { at, groupsIn, START } from '../machines/support/reports.js'
import { runs } from '../machines/support/stories.js'
import { keyTypes, mixedStories, quakeStories, warningStories } from './support/stories.js'

const stored = (value) => JSON.parse(JSON.stringify(value))

/** Plays a story through a real ledger and notifier, and checks the promises after each step. */
async function play({ rule, steps }, seen) {
  const clock = new ManualClock(START)
  const ledger = new Ledger({ keyTypes, association: defaultAssociation, retentionMs: Infinity })
  const sent = []
  const history = []
  const errors = []
  const rules = () => [{ when: rule, callback: (each) => sent.push(stored(each)) }]
  let records = new Records().space('notify')
  let notifier
  let life

  const start = () => {
    life?.abort()
    life = new AbortController()
    const saved = stored([...records.entries()])
    records = new Records().space('notify')
    for (const [key, value] of saved) records.set(key, value)
    const environment = { clock, random: () => 0, deadlines: {} }
    const onError = (error) => errors.push(error)
    notifier = new Notifier(rules(), { environment, locale: 'en', ledger, onError })
    notifier.run(records, life.signal)
  }
  ledger.advance(clock.now())
  start()

  let count = 0
  for (const { reports = [], lateBy, wait = 60, restart, edit } of steps) {
    clock.advance(wait * 1_000)
    const changes = ledger.advance(clock.now())
    for (const make of reports) {
      const issued = (clock.now() - START) / 1_000 - lateBy + ++count / 1_000
      const report = stored({ ...make(issued), issuedAt: at(issued) })
      const draft = { report, source: 'feed', fingerprint: `r${count}`, receivedAt: clock.now() }
      changes.push(...ledger.add(draft, { history: false }))
    }
    if (edit) rule = edit
    if (restart) start()
    else if (edit) notifier.setRules(rules())
    if (!restart) notifier.note(changes)
    await notifier.emptied()

    for (const each of [...sent, ...changes]) seen.add(each.kind)
    history.push({ now: clock.now(), groups: groupsIn(ledger), sent: sent.splice(0), rule })
    const broken = [...errors, ...brokenPromises(history)]
    if (broken.length > 0) throw new Error(`${broken.join('\n')}\n${account(history)}`)
  }
  life.abort()
}

/** The story as it went, for reading a failure. */
function account(history) {
  const area = (each) => [each.name, each.matter, each.level, each.severity, each.ended, each.state]
  const report = (each) => {
    const what = each.areas?.map((one) => area(one).filter(Boolean).join(' ')).join(', ')
    const ending = each.lifted ? 'lifted' : each.revision?.cancelled && 'cancelled'
    const sizes = [each.hypocenter?.magnitude, each.properties?.[0]?.severity]
    const facts = [each.id, each.state, ending, each.location, each.matter, each.level, ...sizes]
    return `${facts.filter(Boolean).join(' ')}${what ? ` [${what}]` : ''}`
  }
  const group = ({ units }) =>
    units.map(
      ({ reports }) =>
        `(${reports
          .filter((r) => r.state !== 'covered')
          .map(report)
          .join('; ')})`,
    )
  const told = (each) => `  -> ${each.kind} ${each.matter} ${each.areas} on ${each.report.id}`
  return history
    .flatMap(({ now, rule, groups, sent }) => [
      `minute ${(now - START) / 60_000}, rule ${JSON.stringify(rule)}`,
      ...groups.map((each) => `  ${group(each).join(' + ')}`),
      ...sent.map(told),
    ])
    .join('\n')
}

describe('the five promises hold in any order, across restarts and edits', () => {
  it.each([
    ['for warnings', warningStories, 350, ['lifted', 'retracted']],
    ['for quakes', quakeStories, 250, ['retracted']],
    ['for both in one group', mixedStories, 100, ['lifted', 'retracted']],
  ])('%s', { timeout: 600_000 }, async (_, stories, count, endings) => {
    const seen = new Set()
    await fc.assert(
      fc.asyncProperty(stories, (story) => play(story, seen)),
      {
        ...runs(count),
        reporter: ({ failed, errorInstance }) => {
          if (failed) throw errorInstance
        },
      },
    )
    expect([...seen]).toEqual(
      expect.arrayContaining(['new', 'escalated', 'merged', 'split', ...endings]),
    )
  })
})
