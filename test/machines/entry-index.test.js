import { expect, it } from 'vitest'
import { EntryIndex, lotOf } from '../../machines/ledger/entry-index.ts'

it('keeps apart two reports whose ids draw the same number', () => {
  const [a, b] = ['costarring', 'liquid'].map((id) => ({ report: { id } }))
  expect(lotOf('costarring')).toBe(lotOf('liquid'))
  const index = new EntryIndex()
  const found = () => [index.get('costarring'), index.get('liquid')]
  index.add(a)
  expect(found()).toEqual([a, undefined])
  index.add(b)
  expect([found(), index.all().length]).toEqual([[a, b], 2])
  index.delete(a)
  expect(found()).toEqual([undefined, b])
  index.add(a)
  index.delete(b)
  expect(found()).toEqual([a, undefined])
})
