import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { fingerprintOf } from '../../actors/fingerprint.ts'

describe('a fingerprint', () => {
  it('is the same for two values exactly when their JSON is', () => {
    const small = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom(null, true, false, 0, -0, 1, '', '1', 'ÿ', '\u0080', '震'),
        fc.array(tie('value'), { maxLength: 2 }),
        fc.dictionary(fc.constantFrom('', 'a'), fc.option(tie('value'), { nil: undefined })),
      ),
    })).value
    const values = [small, fc.jsonValue()].flatMap((kind) =>
      fc.sample(kind, { seed: 1, numRuns: 5000 }),
    )
    const texts = new Set(values.map((value) => JSON.stringify(value)))
    expect(new Set(values.map((value) => fingerprintOf(value))).size).toBe(texts.size)
    expect(new Set([...texts].map((text) => fingerprintOf(JSON.parse(text)))).size).toBe(texts.size)
  })

  it('takes in all of a large value', () => {
    const large = (last) => fingerprintOf(['x'.repeat(100_000), last])
    expect([large(1) === large(1), large(1) === large(2)]).toEqual([true, false])
  })

  it('never changes, since stored ids are made of it', () => {
    expect(fingerprintOf(['lab', { title: '地震', a: [1.5, null, true] }])).toBe(
      'e0f64e6bdf796116bf264667',
    )
  })
})
