import { afterEach, describe, expect, it, vi } from 'vitest'
import { readTime } from '../../../extensions/sdk/index.ts'

afterEach(() => void vi.unstubAllEnvs())

describe('readTime', () => {
  it.each([
    ['2030-01-02T03:04:05Z', '2030-01-02T03:04:05.000Z'],
    [' 2030-01-02t03:04z ', '2030-01-02T03:04:00.000Z'],
    ['2030/01/02 03:04:05.6', '2030-01-02T03:04:05.600Z'],
    ['2030-01-02T03:04:05.999999', '2030-01-02T03:04:05.999Z'],
    ['2030-01-02T03:04:05,25Z', '2030-01-02T03:04:05.250Z'],
    ['2030-01-02 03:04:05 UTC', '2030-01-02T03:04:05.000Z'],
    ['2030-01-02T03:04:05+09:00', '2030-01-01T18:04:05.000Z'],
    ['2030-01-02T03:04:05 -0330', '2030-01-02T06:34:05.000Z'],
    ['2030-01-02T03:04:05+09', '2030-01-01T18:04:05.000Z'],
    ['2030-01-02T03:04:05-00:00', '2030-01-02T03:04:05.000Z'],
    ['2030-01-31T24:00:00Z', '2030-02-01T00:00:00.000Z'],
    ['2016-12-31T23:59:60.5Z', '2017-01-01T00:00:00.500Z'],
    ['2028-02-29T00:00:00Z', '2028-02-29T00:00:00.000Z'],
    [0, '1970-01-01T00:00:00.000Z'],
    [-1_000, '1969-12-31T23:59:59.000Z'],
  ])('reads %j in any zone of the machine', (time, expected) => {
    for (const zone of ['Pacific/Chatham', 'America/Anchorage']) {
      vi.stubEnv('TZ', zone)
      expect(readTime(time)).toBe(expected)
    }
  })

  it.each([
    ['2030-01-01 06:00', '2030-01-01T14:00:00.000Z'],
    ['2030-07-01 06:00', '2030-07-01T13:00:00.000Z'],
    ['2030-03-10 01:59', '2030-03-10T09:59:00.000Z'],
    ['2030-03-10 03:00', '2030-03-10T10:00:00.000Z'],
    ['2030-11-03 01:30', '2030-11-03T08:30:00.000Z'],
    ['2030-11-03 02:00', '2030-11-03T10:00:00.000Z'],
  ])('reads %s in a zone with summer time', (time, utc) => {
    expect(readTime(time, 'America/Los_Angeles')).toBe(utc)
  })

  it('names a zone that it does not know', () => {
    expect(() => readTime('2030-01-01 06:00', 'Pacific')).toThrow(/time zone.*Pacific/)
  })

  it("takes the feed's offset only where the time names none", () => {
    expect(readTime('2030-01-01 08:00:00', '+08:00')).toBe('2030-01-01T00:00:00.000Z')
    expect(readTime('2030-01-01 08:00:00Z', '+08:00')).toBe('2030-01-01T08:00:00.000Z')
  })

  it.each([
    '',
    '01/02/2030 03:04',
    '2030-01-02',
    '2030-02-29T00:00:00Z',
    '2030-04-31T00:00:00Z',
    '2030-13-01T00:00:00Z',
    '2030-01-00T00:00:00Z',
    '2030-01-01T24:01:00Z',
    '2030-01-01T00:00:61Z',
    '2030-01-01T00:00:00+25:00',
    NaN,
    1e15,
    null,
    undefined,
  ])('refuses %j', (time) => {
    expect(() => readTime(time)).toThrow(`"${time}" is not a time`)
  })
})
