import fc from 'fast-check'
import { expect, it } from 'vitest'
import { PartPool } from '../../src/reports/part-pool.ts'

const word = fc.constantFrom('a', 'b')
const some = (fields, requiredKeys) => fc.record(fields, { requiredKeys, noNullPrototype: true })
const key = some({ type: word, id: word, aliases: fc.array(word), data: word }, ['type', 'id'])
const property = some(
  {
    type: word,
    label: word,
    text: word,
    value: fc.constantFrom(1, 2, null, [1], [2]),
    condition: word,
    severity: fc.constantFrom(0, 1),
  },
  ['type', 'label', 'text', 'value'],
)
const report = some(
  {
    location: word,
    time: word,
    hypocenter: some({ time: word }, ['time']),
    unitKeys: fc.array(key, { maxLength: 2 }),
    properties: fc.array(property, { maxLength: 2 }),
  },
  [],
)

it('changes nothing that a report says', () => {
  const keepsContent = fc.property(fc.array(report, { minLength: 20 }), (reports) => {
    const [pool, shared] = [new PartPool(), structuredClone(reports)]
    for (const each of shared) pool.share(each)
    expect(shared).toStrictEqual(reports)
  })
  fc.assert(keepsContent, { seed: 18 })
})

it('gives two revisions one copy of their key and their equal properties', () => {
  const revision = () => ({
    unitKeys: [{ type: 'lab', id: 'a' }],
    properties: [{ type: 'depth', label: 'Depth', value: 10, text: '10 km' }],
  })
  const [pool, first, second] = [new PartPool(), revision(), revision()]
  for (const each of [first, second]) pool.share(each)
  expect(second.unitKeys).toBe(first.unitKeys)
  expect(second.properties[0]).toBe(first.properties[0])
})
