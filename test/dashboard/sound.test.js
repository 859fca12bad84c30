import { setImmediate } from 'node:timers/promises'
import { describe, expect, it } from 'vitest'
import { Model } from '../../src/dashboard/live/model.ts'
import { situationOf } from '../../src/dashboard/place/situation.ts'
import { announcementsOf } from '../../src/dashboard/sound/announcements.ts'
import { Announcer } from '../../src/dashboard/sound/announcer.ts'
import { Language, LANGUAGES } from '../../src/dashboard/texts/language.ts'
import { run, steered } from '../support/runtime.js'
import { at, earlyWarning, quake, square, warning, zoned } from './support.js'

const place = { lat: 38, lon: 141 }
const [here, far] = [square(140, 37, 142, 39), square(0, 0, 1, 1)]
const [bay, cape] = [
  { name: 'Bay', geometry: here },
  { name: 'Cape', geometry: far },
]

/** A runtime whose news is announced. `heard` has each text, marked if it was cut short. */
async function listening({ wantsAll = false, before = [] } = {}) {
  const lab = steered()
  const { runtime, clock } = await run([lab.source])
  const holding = () => {
    const entries = new Model(runtime.snapshot().groups).list(clock.now())
    const impact = runtime.impact(place, { status: ['actual', 'drill'] })
    const situation = situationOf(impact, entries, clock.now())
    const audience = { language: new Language('en', 'utc'), wantsAll, here: { place, situation } }
    return announcementsOf(entries, audience, clock.now())
  }
  const heard = []
  let endSpeech
  const voice = ({ text }, signal) => {
    const index = heard.push(text) - 1
    signal.addEventListener('abort', () => (heard[index] = `cut: ${text}`))
    return new Promise((resolve) => (endSpeech = resolve))
  }
  if (before.length > 0) await lab.send(before)
  const announcer = new Announcer(voice, holding())
  announcer.update(holding())
  return {
    heard,
    send: async (...reports) => {
      await lab.send(reports)
      announcer.update(holding())
    },
    wait: (minutes) => {
      clock.advance(minutes * 60_000)
      announcer.update(holding())
    },
    finish: () => setImmediate(endSpeech()),
  }
}

describe('announcements', () => {
  it('are interrupted by the more urgent, and then said again', async () => {
    const { send, finish, heard } = await listening()
    await send(
      warning('w', { areas: [{ ...bay, severity: 0.75 }], instruction: 'Leave the shore.' }),
    )
    await send(earlyWarning('e', here))
    await finish()
    await finish()
    expect(heard).toEqual([
      'cut: Report w. Bay. Leave the shore.',
      'Earthquake early warning. Forecast intensity 5 lower.',
      'Report w. Bay. Leave the shore.',
    ])
  })

  it('fall silent when their report is covered, and a lifting is said', async () => {
    const { send, heard } = await listening()
    await send(warning('w', { areas: [bay] }))
    await send(warning('w', { issuedAt: at(0), areas: [{ ...bay, ended: 'lifted' }] }))
    expect(heard).toEqual(['cut: Report w. Bay.', 'lifted. Report w. Bay.'])
  })

  it('give no all-clear when a warning ends elsewhere, or runs out', async () => {
    const { send, finish, wait, heard } = await listening({ wantsAll: true })
    await send(zoned('w', [bay, cape], { invalidatedAt: at(5) }))
    await finish()
    await send(zoned('w', [{ ...cape, ended: 'lifted' }], { issuedAt: at(0) }))
    expect(heard).toEqual(['Report w. Bay.'])
    wait(6)
    expect(heard.join()).not.toMatch(/lifted.*Bay/)
  })

  it('are not repeated for revisions, and a cancelled early warning is called off', async () => {
    const { send, finish, heard } = await listening()
    await send(earlyWarning('e', here, { revision: { serial: 1 } }))
    await send(earlyWarning('e', here, { revision: { serial: 2 } }))
    await finish()
    await send(earlyWarning('e', here, { revision: { serial: 3 } }))
    await send(earlyWarning('e', here, { revision: { cancelled: true }, areas: undefined }))
    expect(heard).toEqual([
      'Earthquake early warning. Forecast intensity 5 lower.',
      'cancelled. Earthquake early warning. Near e.',
    ])
  })

  it('say that a drill is one, and put it behind anything real', async () => {
    const { send, heard } = await listening({ wantsAll: true })
    await send(warning('d', { areas: [bay], status: 'drill' }))
    await send(quake('q', 6.2, { lon: 0 }))
    expect(heard).toEqual([
      'cut: This is a drill. Report d. Bay. This is a drill.',
      'Earthquake. Near q. Magnitude 6.2.',
    ])
  })

  it('leave out what is far away, unless asked for', async () => {
    const [near, all] = [await listening(), await listening({ wantsAll: true })]
    for (const { send } of [near, all])
      await send(warning('w', { areas: [cape] }), quake('small', 3, { lon: 0 }))
    await all.finish()
    expect([near.heard, all.heard]).toEqual([[], ['Report w. Cape.']])
  })

  it('begin with what is in force at the place, and with no other old news', async () => {
    const before = [warning('far', { areas: [cape] }), warning('near', { areas: [bay] })]
    const { finish, heard } = await listening({ wantsAll: true, before })
    await finish()
    expect(heard).toEqual(['Report near. Bay.'])
  })
})

it('has the same blanks in the texts of every language', () => {
  const blanksOf = (texts) =>
    Object.entries(texts)
      .map(([key, text]) => `${key} ${(text.match(/\{\w+\}/g) ?? []).sort().join()}`)
      .sort()
  for (const { texts } of Object.values(LANGUAGES)) {
    expect(blanksOf(texts)).toEqual(blanksOf(LANGUAGES.en.texts))
  }
})
