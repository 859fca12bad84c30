import { describe, expect, it } from 'vitest'
import { reportSchema, validate, z } from '../../../extensions/sdk/index.ts'
import { report } from '../../support/feeds.js'

describe('validate', () => {
  const strict = z.strictObject({ period: z.number().default(5) })

  it('gives the value as the schema makes it', () => {
    expect(validate(strict, {})).toEqual({ period: 5 })
  })

  it('names the first three bad fields by path, and counts the rest', () => {
    const schema = z.object({ list: z.array(z.object({ a: z.number() })) })
    expect(() => validate(schema, { list: [{}, { a: 'x' }, {}, {}, {}] })).toThrow(
      /^list\[0]\.a: is missing; list\[1]\.a: .*expected number.*; list\[2]\.a: is missing; and 2 more$/,
    )
  })

  it('suggests the key that was meant, or else lists the keys', () => {
    expect(() => validate(strict, { Peroid: 1 })).toThrow(
      'unknown key "Peroid" (did you mean "period"?)',
    )
    expect(() => validate(strict, { colour: 1 })).toThrow('unknown key "colour" (known: period)')
  })

  it('stays short, however many and however long the unknown keys', () => {
    const entries = Array.from({ length: 100 }, (_, index) => [`${'k'.repeat(5_000)}${index}`, 1])
    expect(() => validate(strict, Object.fromEntries(entries))).toThrow(/^.{1,500}and 97 more$/)
  })
})

describe('reportSchema', () => {
  const check = (fields) => validate(reportSchema, report('a', fields))
  const valued = (value) => ({ properties: [{ type: 't', label: '', text: '', value }] })
  const deep = (depth) => JSON.parse('['.repeat(depth) + ']'.repeat(depth))
  const cycle = {}
  cycle.self = cycle

  it.each([
    ['2030-01-01T09:00:00+09:00', '2030-01-01T00:00:00.000Z'],
    ['1970-01-01T09:00:00+09:00', '1970-01-01T00:00:00.000Z'],
  ])('puts %s in UTC', (time, expected) => {
    expect(check({ time }).time).toBe(expected)
  })

  it("drops fields that it does not know, so that no feed can set the runtime's own", () => {
    expect(check({ id: 'x', state: 'ongoing', source: 'other' })).toEqual(report('a'))
  })

  it('takes JSON up to its limit of depth', () => {
    expect(check(valued(deep(32))).properties[0].value).toEqual(deep(32))
  })

  it.each([
    ['title: is missing', { title: undefined }],
    ['status: ', { status: 'exercise' }],
    ['time: must be an ISO 8601 time with a zone', { time: '2030-01-01T00:00:00' }],
    ['issuedAt: must be an ISO 8601 time', { issuedAt: '2030-02-30T00:00:00Z' }],
    ['timeZone: must be an IANA time zone', { timeZone: 'Mars/Olympus' }],
    ['url: must start with http', { url: 'javascript:void 0' }],
    [
      'hypocenter.lat: ',
      { hypocenter: { catalog: 'c', time: '2030-01-01T00:00:00Z', lat: 91, lon: 0 } },
    ],
    ['must be [longitude, latitude]', { geometry: { type: 'Point', coordinates: [38, 142] } }],
    ['must be [longitude, latitude]', { geometry: { type: 'Polygon', coordinates: [[[1]]] } }],
    ['description: Too big', { description: 'x'.repeat(100_001) }],
    ['groupKeys: Too big', { groupKeys: Array(1_001).fill({ type: 't', id: 'i' }) }],
    ...[deep(33), cycle, NaN, new Date(0), [undefined]].map((value) => [
      'must be plain JSON',
      valued(value),
    ]),
  ])('refuses with "%s" (%#)', (cause, fields) => {
    expect(() => check(fields)).toThrow(cause)
  })
})
