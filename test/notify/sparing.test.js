import { describe, expect, it } from 'vitest'
import { createRuntime } from '../../src/index.ts'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { folder } from '../support/cli.js'
import { quake } from '../support/feeds.js'
import { flood, HOME, HOUR, listen } from './support/listen.js'

const aftershock = (n, magnitude = 4.5) => quake(`a${n}`, magnitude, { location: `Shock ${n}` })

describe('quiet hours', () => {
  // The clock starts at 09:00 in Tokyo.
  const rule = { quietHours: { from: '08:00', to: '11:30' } }
  const options = { timeZone: 'Asia/Tokyo' }

  it('hold small news until they end, in one digest', async () => {
    const { tellEach, wait, told } = await listen({}, rule, options)
    expect(await tellEach(aftershock(1), aftershock(2, 5))).toEqual(['', ''])
    expect([await wait(2.5 * HOUR - 1), await wait(1)]).toEqual(['', 'digest'])
    expect(told[0]).toMatchObject({
      count: 2,
      title: '2 notifications: M5.0 Shock 2',
      text: 'M5.0 Shock 2\nM4.5 Shock 1',
    })
    expect(await tellEach(aftershock(3))).toEqual(['new'])
  })

  it('delay no warning or lifting, and silence only those that are not grave', async () => {
    const { tellEach, told } = await listen({}, rule, options)
    const story = [{ severity: 0.5 }, 'warning', 'lifted'].map((A, n) => flood(n, { A }))
    expect(await tellEach(...story, aftershock(1, 7))).toEqual([
      'new',
      'escalated',
      'lifted',
      'new',
    ])
    expect(told.map(({ quiet }) => quiet)).toEqual([true, undefined, undefined, undefined])
  })

  it("go by the place's zone, and past midnight", async () => {
    const places = { home: { ...HOME, timeZone: 'Europe/Berlin' } }
    const night = { quietHours: { from: '22:00', to: '07:00' } }
    const { tell, wait } = await listen({ at: 'home' }, night, { ...options, places })
    const felt = aftershock(1)
    Object.assign(felt.hypocenter, { lat: HOME.lat, lon: HOME.lon, depthKm: 10 })
    expect([await tell(felt), await wait(5.9 * HOUR), await wait(HOUR)]).toEqual(['', '', 'new'])
  })

  it('keep what they hold across a restart', async () => {
    const data = folder()
    const first = await listen({}, rule, { ...options, store: sqliteStore(data) })
    await first.tell(aftershock(1))
    await first.runtime.stop()
    const { wait } = await listen({}, rule, { ...options, store: sqliteStore(data) })
    expect([await wait(HOUR), await wait(2 * HOUR)]).toEqual(['', 'new'])
  })
})

describe('a digest', () => {
  const rule = { digestMs: HOUR }

  it('makes two notifications of 40 aftershocks, and leaves no timer', async () => {
    const { tellEach, wait, told, clock } = await listen({}, rule)
    const timers = clock.pending.length
    await tellEach(...Array.from({ length: 40 }, (_, n) => aftershock(n)))
    await wait(3 * HOUR)
    expect(told.map(({ kind, count }) => count ?? kind)).toEqual(['new', 39])
    expect(clock.pending).toHaveLength(timers)
  })

  it('lets a quake that turns out large through, behind its first word', async () => {
    const { tellEach, wait } = await listen({}, rule)
    const larger = quake('a2', 7, { serial: 2 })
    expect(await tellEach(aftershock(1), aftershock(2), larger)).toEqual([
      'new',
      '',
      'new,escalated',
    ])
    expect(await wait(3 * HOUR)).toBe('')
  })
})

describe("a title of the user's own", () => {
  it('is filled in, and still says that it is a drill or a lifting', async () => {
    const rule = { title: 'Water in {areas}!', text: '{level}: {title}' }
    const { tellEach, told } = await listen({ status: 'drill' }, rule)
    await tellEach(...['warning', 'lifted'].map((A, n) => flood(n, { A }, { status: 'drill' })))
    expect(told.map(({ title }) => title)).toEqual([
      '[DRILL] Water in Zone A!',
      '[DRILL] Lifted: Water in Zone A!',
    ])
    expect(told[0].text).toBe('warning: [DRILL] Flood warning: Zone A')
  })

  it('is refused with a field that there is not', () => {
    expect(() => createRuntime({ notify: [{ title: '{mag}', callback() {} }] })).toThrow(
      'has no field {mag}; use title',
    )
  })
})
