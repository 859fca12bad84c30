import { describe, expect, it } from 'vitest'
import { quake } from '../support/feeds.js'
import { listen } from './support/listen.js'

const SEVERITIES = { 3: 0.5, 4: 0.5, '5-': 0.75, '5+': 0.75, '6+': 1 }
const VALUES = { 3: 3, 4: 4, '5-': 4.75, '5+': 5.25, '6+': 6.25 }

/** A revision of one quake, with the intensity that the agency observed in region 1. */
function shaken(serial, magnitude, text, fields) {
  const made = quake('a', magnitude, { serial, location: 'Off the cape', ...fields })
  if (!text) return made
  const severity = SEVERITIES[text]
  made.properties.push({ type: 'intensity.jma', label: 'Intensity', value: text, text, severity })
  const intensity = {
    scale: 'jma',
    basis: fields ? 'forecast' : 'observed',
    value: VALUES[text],
    text,
  }
  return { ...made, areas: [{ name: 'North', codes: ['jma.region:1'], intensity }] }
}

const early = (level) => ({ level, accuracy: -1, invalidatedAt: '2030-01-01T00:05:00Z' })
const deleted = (id, fields) => ({ ...quake(id, 6.8, fields), revision: { cancelled: true } })

describe('a quake is told again', () => {
  it('when its intensity rises, whatever its magnitude', async () => {
    const { tellEach } = await listen()
    const story = [undefined, '3', '4', '5-', '5+', '6+'].map((text, n) => shaken(n, 6.6, text))
    expect(await tellEach(...story)).toEqual(['new', '', '', 'escalated', '', 'escalated'])
  })

  it('when its first known intensity is strong', async () => {
    const { tellEach } = await listen()
    expect(await tellEach(shaken(1, 7), shaken(2, 7, '6+'))).toEqual(['new', 'escalated'])
  })

  it('when a forecast becomes a public warning, which is never lifted', async () => {
    const { tellEach, told } = await listen()
    const story = ['advisory', 'warning', 'warning'].map((level, n) =>
      shaken(n, 6, '4', early(level)),
    )
    expect(await tellEach(...story, shaken(9, 6, '4'))).toEqual(['new', 'escalated', '', ''])
    expect(told.map(({ urgent }) => urgent)).toEqual([true, true])
  })
})

describe('at a place', () => {
  const places = { home: { lat: 38, lon: 141, areas: ['jma.region:1'], scale: 'jma' } }

  it.each([{ at: 'home' }, { area: 'jma.region:1' }])(
    '%j goes by the shaking alone, class by class from 5-',
    async (when) => {
      const { tellEach } = await listen(when, {}, { places })
      const story = ['3', '4', '5-', '5+', '5+'].map((text, n) => shaken(n, 5 + n, text))
      expect(await tellEach(...story)).toEqual(['new', '', 'escalated', 'escalated', ''])
    },
  )

  it('minIntensity on one scale serves a place on another', async () => {
    const { tellEach } = await listen({ at: 'home', minIntensity: { mmi: 6 } }, {}, { places })
    expect(await tellEach(shaken(1, 6, '4'), shaken(2, 6, '5-'))).toEqual(['', 'new'])
  })

  it('an estimate that rested on a slip is retracted', async () => {
    const { tellEach } = await listen({ at: 'home' }, {}, { places })
    expect(await tellEach(shaken(1, 9), shaken(2, 0.9))).toEqual(['new', 'retracted'])
  })
})

describe('a retraction', () => {
  it.each([
    [0.9, 'retracted'],
    [4, 'retracted'],
    [4.1, ''],
  ])('of an M9 that is corrected to %d, for a rule from 5: "%s"', async (magnitude, kind) => {
    const { tellEach } = await listen({ minMagnitude: 5 })
    expect(await tellEach(shaken(1, 9), shaken(2, magnitude))).toEqual(['new', kind])
  })

  it('is told though a small quake stays in the group', async () => {
    const { tellEach } = await listen({ minMagnitude: 6 })
    const small = quake('b', 2, { catalog: 'second' })
    expect(await tellEach(quake('a', 6.8), small, deleted('a'))).toEqual(['new', '', 'retracted'])
  })

  it('waits until the last agency that confirms the quake has dropped it', async () => {
    const { tellEach } = await listen({ minMagnitude: 6 })
    const second = { catalog: 'second' }
    expect(
      await tellEach(quake('a', 6.8), quake('b', 6.7, second), deleted('a'), deleted('b', second)),
    ).toEqual(['new', '', '', 'retracted'])
  })
})

it('tells a second quake that was first grouped with another', async () => {
  const { tellEach, told } = await listen({ minMagnitude: 6 })
  const second = { catalog: 'second' }
  const other = quake('c', 6.3, { ...second, lon: 143, time: '2029-12-31T23:59:20Z' })
  expect(await tellEach(quake('a', 6.4), other, quake('b', 6.4, second))).toEqual([
    'new',
    '',
    'new',
  ])
  expect(new Set(told.map(({ id }) => id)).size).toBe(2)
})

it('tells an old quake only to a rule that looks back so far, or while it is in force', async () => {
  const old = (id, fields) => quake(id, 6, { time: '2029-12-31T12:00:00Z', ...fields })
  const usual = await listen()
  expect(await usual.tellEach(old('a'), old('b', { lon: 10, openEnded: true }))).toEqual([
    '',
    'new',
  ])
  expect(await (await listen({}, { recentMs: 86_400_000 })).tell(old('a'))).toBe('new')
})
