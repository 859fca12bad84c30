import { expect, test } from 'vitest'
import { backoffDelay } from '../../machines/backoff.ts'

const policy = { initialMs: 1_000, maxMs: 10_000 }
const delays = (random) =>
  [1, 2, 3, 4, 5, 5_000].map((failures) => backoffDelay(policy, failures, random))

test('the wait doubles up to its cap, and jitter takes off half at most', () => {
  expect(delays(1)).toEqual([1_000, 2_000, 4_000, 8_000, 10_000, 10_000])
  expect(delays(0)).toEqual([500, 1_000, 2_000, 4_000, 5_000, 5_000])
})

test('Retry-After lengthens the wait, past the cap but not past an hour', () => {
  const waits = [10, 120_000, Infinity].map((asked) => backoffDelay(policy, 1, 1, asked))
  expect(waits).toEqual([1_000, 120_000, 3_600_000])
})
