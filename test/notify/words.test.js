import { describe, expect, it } from 'vitest'
import { Wording } from '../../src/wording/card.ts'
import { quake, report } from '../support/feeds.js'
import { flood, HOME, listen } from './support/listen.js'

const issued = { issuedAt: '2030-01-01T00:00:00Z', timeZone: 'America/Chicago' }
const words = ({ title, text }) => [title, ...text.split('\n')]

async function wordsOn(reports, when, options) {
  const { tellEach, told } = await listen(when, {}, options)
  await tellEach(...[reports].flat())
  return words(told.at(-1))
}

describe('a warning', () => {
  it('says what, where, what to do, until when, when it was issued, and where to read more', async () => {
    const notice = report('w', {
      ...issued,
      title: 'Hazard notice',
      hazard: 'health',
      location: 'Millbrook',
      headline: 'Tap water is contaminated',
      instruction: 'Boil all water\nbefore use.',
      url: 'https://example.org/notice',
      invalidatedAt: '2030-01-01T06:00:00Z',
    })
    expect(await wordsOn(notice)).toEqual([
      'Hazard notice: Millbrook',
      'Tap water is contaminated',
      'Boil all water before use.',
      'Until Jan 1, 00:00 CST.',
      'Lab, issued Dec 31, 18:00 CST',
      'https://example.org/notice',
    ])
  })

  it("gives a place its own area's words, and none that are for graver areas", async () => {
    const own = { title: 'Flood advisory', severity: 0.75, instruction: 'Keep off the banks.' }
    const both = flood(1, { B: 'warning', A: own }, { ...issued, headline: 'Evacuate now.' })
    const places = { home: { ...HOME, timeZone: 'Asia/Kolkata' } }
    expect(await wordsOn(both, { at: 'home' }, { places, timeZone: 'Europe/Berlin' })).toEqual([
      'Flood advisory: Zone A',
      'Keep off the banks.',
      'Until further notice.',
      'Lab, issued Jan 1, 05:30 GMT+5:30',
    ])
  })

  it('says what has changed', async () => {
    const story = [flood(1, { A: 'advisory' }), flood(2, { A: 'warning', B: 'warning' })]
    expect((await wordsOn(story)).slice(0, 3)).toEqual([
      'Flood warning: Zone A, Zone B',
      'Raised from: Flood advisory.',
      'Now also in force for Zone B.',
    ])
  })

  it('is upcoming while its onset lies ahead, and shows no end that we made up', async () => {
    const area = { severity: 1, onset: '2030-01-01T10:00:00Z' }
    const end = { invalidatedAt: '2030-01-02T00:00:00Z', endAssumed: true, timeZone: '+05:30' }
    expect((await wordsOn(flood(1, { A: area }, end))).slice(0, 3)).toEqual([
      'Flood warning (upcoming): Zone A',
      'From Jan 1, 15:30 UTC+05:30.',
      'Until further notice.',
    ])
  })

  it('is lifted at the time of the lifting, and not at that of its cause', async () => {
    const cause = { ...issued, time: '2029-12-31T07:10:00Z' }
    const story = [flood(1, { A: 'warning' }), flood(2, { A: 'lifted' }, cause)]
    expect(await wordsOn(story, {}, { timeZone: 'UTC' })).toEqual([
      'Lifted: Flood warning (Zone A)',
      'No longer in force for Zone A.',
      'Lab, issued Jan 1, 00:00 UTC',
    ])
  })

  it.each([
    ['ja', '解除：Flood warning（Zone A）'],
    ['zh-TW', '解除：Flood warning（Zone A）'],
  ])('is worded in %s', async (locale, title) => {
    const story = [flood(1, { A: 'warning' }), flood(2, { A: 'lifted' })]
    expect((await wordsOn(story, {}, { locale }))[0]).toBe(title)
  })
})

describe('a quake', () => {
  const made = quake('a', 7, { ...issued, title: 'Earthquake', location: 'Off the cape' })

  it('has its size and place in the title', async () => {
    expect((await wordsOn(made))[0]).toBe('M7.0 Off the cape')
  })

  it('has its intensity as the reader writes it', async () => {
    const intensity = { type: 'intensity.jma', label: '震度', value: '6+', text: '6+', severity: 1 }
    const felt = { ...made, properties: [intensity] }
    expect((await wordsOn(felt, {}, { locale: 'ja' }))[0]).toBe('Off the cape M7.0：最大震度6強')
  })

  it('calls an estimate one', async () => {
    const places = { home: { lat: 38, lon: 141.5, scale: 'mmi' } }
    expect((await wordsOn(made, { at: 'home' }, { places })).slice(0, 3)).toEqual([
      'M7.0 Off the cape: estimated intensity VII at home',
      'This is our estimate, and not an observation.',
      'The epicentre is 44 km away.',
    ])
  })
})

it('does not repeat a grade on a card whose title has it', () => {
  const grade = { type: 'tsunami', label: 'Tsunami', value: 'advisory', text: 'advisory' }
  const held = { ...report('w', { properties: [grade] }), ...issued, state: 'current' }
  const keyOf = (title) => new Wording('en').card({ ...held, title }).key
  expect([keyOf('Tsunami advisory'), keyOf('Bulletin')]).toEqual([undefined, grade])
})

it('cuts a long place short in the title, and gives it whole in the text', async () => {
  const name =
    'Coastal areas between and including the north cape and the south cape, 85 miles from town'
  expect((await wordsOn(flood(1, { A: { name, severity: 1 } }))).slice(0, 2)).toEqual([
    'Flood warning: Coastal areas between and including the north cape and the south …',
    `Flood warning: ${name}`,
  ])
})
