import { describe, expect, it } from 'vitest'
import { ClientError, defineExtension, z } from '../../../extensions/sdk/index.ts'

const parts = { id: 'gauge', worker: () => ({}), decode: () => [], generate: () => undefined }
const options = z.object({ preset: z.string().optional(), level: z.number().default(2) })
const gauge = defineExtension({ ...parts, options })

describe('defineExtension', () => {
  it("fills in defaults, and keeps a source's settings apart from its options", () => {
    const source = gauge({ deadline: false })
    expect([source.id, source.options, source.settings.deadline]).toEqual([
      'gauge',
      { level: 2 },
      false,
    ])
  })

  it('names a source by its id, else by its preset', () => {
    expect([gauge({ preset: 'a' }).id, gauge({ preset: 'a', id: 'b' }).id]).toEqual([
      'gauge:a',
      'b',
    ])
  })

  it.each([
    [{ levle: 1 }, 'unknown key "levle" (did you mean "level"?)'],
    [{ level: 'high' }, 'level: '],
    [{ id: 'a b' }, 'id: use up to 100 letters'],
    [{ backoff: { maxMS: 1 } }, 'backoff: unknown key "maxMS" (did you mean "maxMs"?)'],
    [null, 'Invalid input: expected object'],
  ])("refuses the options %j as the user's fault", (given, cause) => {
    expect(() => gauge(given)).toThrow(ClientError)
    expect(() => gauge(given)).toThrow(`gauge: bad options: ${cause}`)
  })

  it('keeps a rule that spans several options', () => {
    const ruled = defineExtension({
      ...parts,
      options: options.refine(({ level }) => level < 5, 'too high'),
    })
    expect(() => ruled({ level: 5 })).toThrow('too high')
  })

  it.each([
    ['decode: must be a function', { ...parts, decode: 'json' }],
    ['id: is missing', { ...parts, id: undefined }],
    ['options: must be a Zod object', { ...parts, options: { url: z.string() } }],
    ['options: must be a Zod object', { ...parts, options: z.string() }],
    ['options: every source has', { ...parts, options: z.object({ deadline: z.date() }) }],
    ['messages.name: ', { ...parts, messages: { name: 'Gauge' } }],
    ['defaultLocale: must be one of', { ...parts, messages: { en: {} }, defaultLocale: 'ja' }],
  ])('tells an author "%s"', (cause, extension) => {
    expect(() => defineExtension(extension)).toThrow(`not an extension: ${cause}`)
  })
})
