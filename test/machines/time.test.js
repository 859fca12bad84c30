import fc from 'fast-check'
import { expect, it } from 'vitest'
import { parseTime } from '../../machines/time.ts'

it('reads any time as Date.parse does', () => {
  const years = { min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }
  const forms = (iso) => [iso, iso.replace(/\.\d+/, ''), iso.replace('Z', '456Z')]
  const property = fc.property(fc.date(years), (date) => {
    for (const time of forms(date.toISOString())) expect(parseTime(time)).toBe(Date.parse(time))
  })
  fc.assert(property, { seed: 18, examples: [[new Date('0099-02-28')], [new Date('2024-02-29')]] })
})
