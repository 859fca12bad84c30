import { describe, expect, it } from 'vitest'
import { report } from '../support/feeds.js'
import { flood, HOME, HOUR, listen, square, zoned } from './support/listen.js'

const until = (hours) => ({ invalidatedAt: new Date(Date.UTC(2030, 0, 1, hours)).toISOString() })
const atHome = (when, rule) => listen({ at: 'home', ...when }, rule, { places: { home: HOME } })
const FAR = { lat: 40, lon: -88 }

describe('nobody is under-warned', () => {
  it('of an area that is added or raised, though another is as bad already', async () => {
    const { tellEach, told } = await listen()
    const grades = [undefined, 'forecast', 'advisory', 'warning', 'warning']
    const messages = grades.map((B, n) => flood(n, { A: 'warning', ...(B && { B }) }))
    expect(await tellEach(...messages)).toEqual(['new', '', 'escalated', 'escalated', ''])
    expect(told.map(({ areas }) => areas)).toEqual([['Zone A'], ['Zone B'], ['Zone B']])
  })

  it.each([
    ['watch', 'warning'],
    ['warning', 'emergency'],
    ['unknown', 'advisory'],
  ])('when a %s becomes a %s, though the severity may be the same', async (before, after) => {
    const { tellEach } = await listen()
    expect(await tellEach(flood(1, { A: before }), flood(2, { A: after }))).toEqual([
      'new',
      'escalated',
    ])
  })

  it.each([
    [1.9, ''],
    [2.1, 'escalated'],
  ])('of a warning that ran out at 1:00 and is back after %d hours', async (hours, kinds) => {
    const { tell, wait } = await listen()
    await tell(flood(1, { A: 'warning' }, until(1)))
    expect(await wait(hours * HOUR)).toBe('')
    expect(await tell(flood(2, { A: 'warning' }, until(9)))).toBe(kinds)
  })

  it('of an area that is back after a lowering, or after a lifting that was not told', async () => {
    const { tellEach } = await listen()
    const grades = ['warning', 'advisory', 'warning', 'lifted', 'warning']
    expect(await tellEach(...grades.map((B, n) => flood(n, { A: 'warning', B })))).toEqual([
      'new',
      '',
      'escalated',
      '',
      'escalated',
    ])
  })

  it('at a point, by the grade and matter that hold there', async () => {
    const blocks = (serial, grade) =>
      flood(serial, {
        A: { title: 'Wind', matter: 'wind', severity: grade, geometry: square(HOME) },
        B: { title: 'Flood', severity: 1.25, geometry: square(FAR) },
      })
    const inside = { lat: HOME.lat, lon: HOME.lon }
    const [any, grave] = [await listen({ inside }), await listen({ inside, minSeverity: 1 })]
    expect(await any.tellEach(blocks(1, 0.5), blocks(2, 1.25))).toEqual(['new', 'escalated'])
    expect(await grave.tellEach(blocks(1, 0.5), blocks(2, 1.25))).toEqual(['', 'new'])
    expect(any.told[0]).toMatchObject({ title: 'Wind: Zone A', matter: 'wind', severity: 0.5 })
  })

  it('of two matters in one report, each with its own ending', async () => {
    const { tellEach, told } = await listen()
    const areas = { A: 'warning', B: { matter: 'wind', severity: 1 } }
    expect(await tellEach(flood(1, areas), flood(2, { A: 'warning' }))).toEqual([
      'new,escalated',
      'lifted',
    ])
    expect(told.map(({ matter }) => matter)).toEqual(['flood', 'wind', 'wind'])
  })

  it.each([
    [{ matter: 'flood' }, ['new', 'escalated']],
    [{ matter: 'wind' }, ['', '']],
    [{ minLevel: 'warning' }, ['', 'new']],
  ])('by %j', async (when, kinds) => {
    const { tellEach } = await listen(when)
    expect(await tellEach(flood(1, { A: 'watch' }), flood(2, { A: 'warning' }))).toEqual(kinds)
  })
})

describe('nobody is falsely reassured', () => {
  it('by an ending for another area, whichever comes first', async () => {
    const story = [
      zoned(1, { A: 'warning', B: 'warning' }),
      zoned(2, { B: 'lifted' }),
      zoned(3, { A: 'warning' }),
      zoned(4, { A: 'lifted' }),
    ]
    expect(await (await listen()).tellEach(...story)).toEqual(['new', '', '', 'lifted'])
    expect(await (await atHome()).tellEach(...story)).toEqual(['new', '', '', 'lifted'])
    const there = await listen({ area: 'zone:B' })
    expect(await there.tellEach(...story)).toEqual(['new', 'lifted', '', ''])
  })

  it.each(['replaced', 'expired'])('when the issuer says that it is %s', async (ended) => {
    const { tellEach } = await listen()
    expect(await tellEach(flood(1, { A: 'watch' }), flood(2, { A: ended }))).toEqual(['new', ''])
  })

  it('when a graver matter takes its place', async () => {
    const { tellEach } = await listen()
    const blizzard = flood(2, { A: 'emergency' }, { matter: 'blizzard' })
    expect(await tellEach(flood(1, { A: 'advisory' }), blizzard)).toEqual(['new', 'escalated'])
  })

  it('when the last area runs out after another was lifted', async () => {
    const { tellEach, wait } = await listen()
    await tellEach(zoned(1, { A: 'warning', B: 'warning' }, until(1)), zoned(2, { B: 'lifted' }))
    expect(await wait(2 * HOUR)).toBe('')
  })

  it('while a warning in another group keeps the matter in force there', async () => {
    const { tellEach } = await atHome()
    const second = (serial, A) => flood(serial, { A, C: A }, { id: 'second' })
    expect(
      await tellEach(
        flood(1, { A: 'warning' }),
        second(1, 'warning'),
        flood(2, { A: 'lifted' }),
        second(2, 'lifted'),
      ),
    ).toEqual(['new', 'new', '', 'lifted'])
  })

  it("or while one below the rule's threshold does, whose end then brings the lifting", async () => {
    const { tellEach } = await atHome({ minSeverity: 1 })
    const second = (serial, A) => flood(serial, { A }, { id: 'second', authority: 'Other' })
    expect(
      await tellEach(
        flood(1, { A: 'warning' }),
        second(1, 'advisory'),
        flood(2, { A: 'lifted' }),
        second(2, 'lifted'),
      ),
    ).toEqual(['new', '', '', 'lifted'])
  })

  it('when an operator dismisses it', async () => {
    const { tell, after, runtime } = await listen()
    await tell(flood(1, { A: 'warning' }))
    expect(await after(() => runtime.dismiss(runtime.snapshot().groups[0].id))).toBe('')
  })
})

describe('an ending reaches those who were warned', () => {
  it.each([
    ['is left out', { B: 'warning' }],
    ['falls to a forecast', { A: 'forecast', B: 'warning' }],
    ['is lifted', { A: 'lifted', B: 'warning' }],
  ])('when their area %s', async (_, areas) => {
    const { tellEach, told } = await atHome()
    const first = flood(1, { A: 'advisory', B: 'warning' })
    expect(await tellEach(first, flood(2, areas))).toEqual(['new', 'lifted'])
    expect(told[1].title).toBe('Lifted: Flood advisory (Zone A)')
  })

  it('when the polygon is drawn without them', async () => {
    const { tellEach } = await atHome()
    const drawn = (serial, centre) => flood(serial, { A: 'warning' }, { geometry: square(centre) })
    expect(await tellEach(drawn(1, HOME), drawn(2, FAR))).toEqual(['new', 'lifted'])
  })

  it("when it has fallen below the rule's threshold, or ran out days ago", async () => {
    const { tellEach, tell, wait } = await listen({ minSeverity: 1 })
    await tellEach(flood(1, { A: 'warning' }), flood(2, { A: 'advisory' }, until(1)))
    await wait(72 * HOUR)
    expect(await tell(flood(3, { A: 'lifted' }))).toBe('lifted')
  })

  it('when it comes in another unit', async () => {
    const { tell, wait } = await listen()
    const groupKeys = [{ type: 'event', id: '1' }]
    await tell(flood(1, { A: 'warning' }, { groupKeys, ...until(1) }))
    await wait(2 * HOUR)
    expect(await tell(flood(1, { A: 'lifted' }, { groupKeys, id: 'end' }))).toBe('lifted')
  })

  it.each([
    [{}, 'retracted'],
    [{ lifted: true }, 'lifted'],
  ])('as a retraction only if it was never so: a cancellation with %j', async (fields, kind) => {
    const { tellEach } = await listen()
    const end = report('w', { hazard: 'weather', revision: { cancelled: true }, ...fields })
    expect(await tellEach(flood(1, { A: 'warning' }), end)).toEqual(['new', kind])
  })
})

describe('nothing is told twice', () => {
  it('of a reissue under another identifier, unless it is graver or drawn elsewhere', async () => {
    const { tellEach } = await listen()
    const issue = (id, A, fields) => flood(1, { A }, { id, ...fields })
    expect(
      await tellEach(
        issue('a', 'advisory'),
        issue('b', 'advisory'),
        issue('c', 'warning'),
        issue('d', 'warning', { geometry: square(HOME) }),
      ),
    ).toEqual(['new', '', 'new', 'new'])
  })

  it('of the segments of one message', async () => {
    const { tell, told } = await listen()
    expect(await tell([zoned(1, { A: 'warning' }), zoned(2, { B: 'warning' })])).toBe('new')
    expect(told[0].areas.toSorted()).toEqual(['Zone A', 'Zone B'])
  })

  it('of information that goes with a warning', async () => {
    const { tellEach } = await listen()
    const joined = { hazard: 'weather', groupKeys: [{ type: 'event', id: '1' }] }
    expect(await tellEach(flood(1, { A: 'warning' }, joined), report('gauges', joined))).toEqual([
      'new',
      '',
    ])
  })
})

describe('a lowering', () => {
  const story = [flood(1, { A: 'warning' }), flood(2, { A: 'advisory' })]

  it('is told to a rule on a place, and to one that asks', async () => {
    const home = await atHome()
    expect(await home.tellEach(...story)).toEqual(['new', 'eased'])
    expect(home.told[1].title).toBe('Lowered: Flood advisory (Zone A)')
    expect(await (await listen({}, { kinds: ['eased'] })).tellEach(...story)).toEqual(['', 'eased'])
  })

  it('is not told to others', async () => {
    expect(await (await listen({ area: 'zone:A' })).tellEach(...story)).toEqual(['new', ''])
  })
})

describe('a statement', () => {
  const magnitude = { type: 'magnitude', label: 'M', value: 6.6, text: '6.6', severity: 1 }
  const grade = { type: 'tsunami', label: 'Tsunami', value: 'none', text: 'none', severity: 0.25 }
  const statement = report('s', {
    hazard: 'tsunami',
    level: 'statement',
    properties: [grade, magnitude],
  })

  it.each([
    [{}, ''],
    [{ minSeverity: 0.75 }, ''],
    [{ minSeverity: 0.25 }, 'new'],
    [{ minLevel: 'statement' }, 'new'],
  ])('is told to %j as "%s", and never by the quake behind it', async (when, kinds) => {
    const { tell, told } = await listen(when)
    expect(await tell(statement)).toBe(kinds)
    expect(told.filter(({ urgent, severity }) => urgent || severity > 0.25)).toEqual([])
  })
})

it('takes the points of a tsunami bulletin for no place, and those of a fire for where it is', async () => {
  const { tell } = await listen({ near: { lat: HOME.lat, lon: HOME.lon, km: 50 } })
  const geometry = { type: 'Point', coordinates: [HOME.lon, HOME.lat] }
  expect(await tell(report('t', { hazard: 'tsunami', openEnded: true, geometry }))).toBe('')
  expect(await tell(report('f', { hazard: 'fire', openEnded: true, geometry }))).toBe('new')
})
