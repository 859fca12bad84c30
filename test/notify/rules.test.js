import { describe, expect, it } from 'vitest'
import { NetworkError } from '../../extensions/sdk/index.ts'
import { createRuntime } from '../../src/index.ts'
import { doubtsAbout } from '../../src/notify/describe.ts'
import { lifting, quake, report, warning } from '../support/feeds.js'
import { listen } from './support/listen.js'

const cancelled = (id) => report(id, { revision: { serial: 9, cancelled: true } })
const square = {
  type: 'Polygon',
  coordinates: [
    [
      [170, 10],
      [190, 10],
      [190, 20],
      [170, 20],
      [170, 10],
    ],
  ],
}

describe('a rule selects', () => {
  it.each([
    [{ hazard: ['flood', 'earthquake'] }, 'new'],
    [{ hazard: 'flood' }, ''],
    [{ minMagnitude: 5 }, 'new'],
    [{ minMagnitude: 5.1 }, ''],
    [{ minSeverity: 0.5 }, 'new'],
    [{ minSeverity: 0.75 }, ''],
    [{ source: 'lab' }, 'new'],
    [{ source: 'other' }, ''],
    [{ near: { lat: 39, lon: 142, km: 115 } }, 'new'],
    [{ near: { lat: 39, lon: 142, km: 105 } }, ''],
    [{ deafForMs: 1000 }, ''],
  ])('by %j', async (when, kinds) => {
    expect(await (await listen(when)).tell(quake('a', 5))).toBe(kinds)
  })

  it("by a place inside the alert's area, across the date line", async () => {
    const kinds = []
    for (const lon of [-175, -165])
      kinds.push(
        await (
          await listen({ inside: { lat: 15, lon } })
        ).tell(warning('w', 1, { geometry: square })),
      )
    expect(kinds).toEqual(['new', ''])
  })

  it('no drill or test unless it asks, and then labels them', async () => {
    const drills = [warning('d', 1, { status: 'drill' }), warning('t', 1, { status: 'test' })]
    expect(await (await listen()).tell(drills)).toBe('')
    const { tell, told } = await listen({ status: ['drill', 'test'] })
    await tell([...drills, warning('real')])
    expect(told.map(({ title }) => title).sort()).toEqual(['[DRILL] Report d', '[TEST] Report t'])
  })
})

describe('a group is told', () => {
  it('when it first matches, and again only when its magnitude has risen by half', async () => {
    const { tellEach } = await listen({ minMagnitude: 5 })
    const revisions = [4.8, 5.1, 5.3, 5.6, 5.2, 5.7, 6.1].map((magnitude, n) =>
      quake('a', magnitude, { serial: n }),
    )
    expect(await tellEach(...revisions)).toEqual(['', 'new', '', 'escalated', '', '', 'escalated'])
  })

  it('at a higher severity step, and at a new warning', async () => {
    const { tellEach } = await listen()
    const joined = { groupKeys: [{ type: 'event', id: '1' }] }
    expect(
      await tellEach(
        quake('a', 6.4, joined),
        quake('a', 6.5, { serial: 2, ...joined }),
        warning('w', 1, joined),
        warning('w', 2, joined),
      ),
    ).toEqual(['new', 'escalated', 'escalated', ''])
  })

  it('each time that a warning is raised, however large the quake behind it', async () => {
    const { tellEach } = await listen()
    const joined = { groupKeys: [{ type: 'event', id: '1' }] }
    const graded = (severity, serial) => {
      const grade = { type: 'tsunami', label: '', value: severity, text: '', severity }
      const properties = [grade, ...quake('a', 9).properties]
      return warning('w', serial, { ...joined, accuracy: -1, properties })
    }
    expect(await tellEach(quake('a', 9, joined), ...[0.75, 1, 1, 0.5, 1].map(graded))).toEqual([
      'new',
      'escalated',
      'escalated',
      '',
      '',
      'escalated',
    ])
  })

  it('of a lifting or a retraction, once, and only if it was told', async () => {
    const { tellEach } = await listen({ hazard: 'tsunami' })
    expect(
      await tellEach(warning('w'), lifting('w', 2), lifting('w', 3), lifting('unseen', 2)),
    ).toEqual(['new', 'lifted', '', ''])
    const quakes = await listen({ minMagnitude: 5 })
    expect(
      await quakes.tellEach(
        quake('a', 6),
        cancelled('a'),
        quake('b', 4, { lon: 10 }),
        cancelled('b'),
      ),
    ).toEqual(['new', 'retracted', '', ''])
  })

  it('of a warning that comes back after its lifting', async () => {
    const { tellEach, told } = await listen()
    expect(await tellEach(warning('w'), lifting('w', 2), warning('w', 3), lifting('w', 4))).toEqual(
      ['new', 'lifted', 'escalated', 'lifted'],
    )
    expect(new Set(told.map(({ id }) => id)).size).toBe(4)
  })

  it('nothing of a second agency, a renamed id, a merge or a split', async () => {
    const { tellEach, runtime } = await listen()
    const other = (serial, lon) => quake('c', 6, { catalog: 'third', serial, lon })
    const renamed = quake('a2', 6, {
      serial: 2,
      unitKeys: [{ type: 'lab', id: 'a2', aliases: ['a'] }],
    })
    expect(
      await tellEach(quake('a', 6), quake('b', 6.2, { catalog: 'second' }), renamed, other(1, 100)),
    ).toEqual(['new', '', '', 'new'])
    expect([await tellEach(other(2, 142)), runtime.snapshot().groups.length]).toEqual([[''], 1])
    expect([await tellEach(other(3, 100)), runtime.snapshot().groups.length]).toEqual([[''], 2])
  })

  it('nothing of a warning whose lifting is in the same message, nor of an expiry', async () => {
    const { tell, after, clock } = await listen()
    expect(
      await tell([
        warning('w'),
        ...Array.from({ length: 2000 }, () => lifting('x', 1)),
        lifting('w', 2),
      ]),
    ).toBe('')
    expect(await tell(report('brief', { invalidatedAt: '2030-01-01T00:10:00Z' }))).toBe('new')
    expect(await after(() => clock.advance(3_600_000))).toBe('')
  })

  it('no all-clear when a warning runs out beside a report that still holds', async () => {
    const { tell, after, clock } = await listen()
    const keys = (...ids) => ({
      hazard: 'tsunami',
      unitKeys: ids.map((id) => ({ type: 'lab', id })),
    })
    const brief = report('w', { ...keys('w', 'both'), invalidatedAt: '2030-01-01T00:10:00Z' })
    expect(await tell([brief, report('seen', keys('seen', 'both'))])).toBe('new')
    expect(await after(() => clock.advance(3_600_000))).toBe('')
  })

  it('of a first poll only what is ongoing, and later of its escalations', async () => {
    const { tell, told } = await listen()
    await tell([quake('a', 6), warning('w')], { history: true })
    expect(told.map(({ report }) => report.hazard)).toEqual(['tsunami'])
    expect([
      await tell(quake('a', 6.1, { serial: 2 })),
      await tell(quake('a', 7, { serial: 3 })),
    ]).toEqual(['', 'new'])
  })

  it('of what happened during an outage, if it is still recent', async () => {
    const { tellEach } = await listen({}, { recentMs: 3_600_000 })
    const at = (time) => quake(time, 6, { time: `2029-12-31T${time}:00Z` })
    expect(await tellEach(at('23:10'), at('22:50'))).toEqual(['new', ''])
  })
})

describe('a deaf source', () => {
  it('is told of once, and so is its recovery', async () => {
    const { lab, after, clock, told } = await listen({ deafForMs: 300_000 })
    const { heartbeat, error } = await lab.current()
    heartbeat()
    clock.advance(10_000)
    error(new NetworkError('the line is down'))
    const wait = (ms) => after(() => clock.advance(ms))
    expect([await wait(290_000), await wait(20_000), await wait(900_000)]).toEqual(['', 'deaf', ''])
    heartbeat()
    expect(await wait(10_000)).toBe('recovered')
    expect(told[0]).toMatchObject({
      title: 'The source lab is not being heard',
      text: 'not heard\nthe line is down',
    })
  })
})

it('refuses a bad rule by name', () => {
  const make = (rule) => () => createRuntime({ notify: [rule] })
  expect(make({ when: { minMag: 5 }, callback() {} })).toThrow('unknown key "minMag"')
  expect(make({})).toThrow('needs exactly one of')
  expect(make({ slack: { url: 'ftp://secret' } })).toThrow(/^(?!.*secret).*must be an http/)
})

it.each([
  [{ minIntensity: { jma: 4 } }, 'it needs at or area'],
  [{ area: 'zone:A', minIntensity: { jma: '5' } }, 'must be one of 0, 1, 2, 3, 4, 5-, 5+'],
  [{ area: 'zone:A', minIntensity: 5 }, 'needs a scale'],
  [{ area: 'CAZ006' }, 'must be SCHEME:CODE'],
  [{ at: 'home', inside: { lat: 0, lon: 0 } }, 'write two rules'],
  [{ at: 'hom' }, 'no place is named "hom" (did you mean "home"?)'],
])('refuses the conditions %j', (when, message) => {
  const places = { home: { lat: 0, lon: 0 } }
  expect(() => createRuntime({ places, notify: [{ when, callback() {} }] })).toThrow(message)
})

it.each([
  [{ hazard: 'Tsunami' }, 'did you mean "tsunami"?'],
  [{ hazard: 'earthqauke' }, 'did you mean "earthquake"?'],
  [{ hazard: 'tornado' }, 'use hazard: weather, or a matter'],
  [{ matter: 'Tornado' }, 'did you mean "tornado"?'],
  [{ source: 'usg' }, 'the sources are usgs'],
  [{ hazard: 'volcano', minMagnitude: 5 }, 'has no magnitude'],
])('says why %j can never match', (when, advice) => {
  expect(doubtsAbout({ when }, { sourceIds: ['usgs'], isBuiltIn: true })).toEqual([
    expect.stringContaining(advice),
  ])
})

it("has no doubt of an outside extension's hazard", () => {
  expect(doubtsAbout({ when: { hazard: 'flood' } }, { sourceIds: [], isBuiltIn: false })).toEqual(
    [],
  )
})
