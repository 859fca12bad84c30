import { getEventListeners } from 'node:events'
import { describe, expect, it } from 'vitest'
import { sleep } from '../../actors/clock.ts'
import { choosePolicy, startDeadline } from '../../actors/deadline.ts'
import { ManualClock } from '../../actors/manual-clock.ts'

function begin(timeoutMs) {
  const [clock, parent] = [new ManualClock(), new AbortController()]
  const deadline = startDeadline(clock, timeoutMs, parent.signal)
  const leftBehind = () => clock.pending.length + getEventListeners(parent.signal, 'abort').length
  return { clock, parent, deadline, leftBehind }
}

describe('a deadline', () => {
  it('tells a timeout from a cancellation, and leaves nothing behind either way', () => {
    const [timed, cancelled, ended] = [begin(10), begin(10), begin(10)]
    timed.clock.advance(10)
    cancelled.parent.abort()
    ended.deadline.end()
    const all = [timed, cancelled, ended]
    expect(all.map(({ deadline }) => deadline.signal.reason?.name)).toEqual([
      'TimeoutError',
      'AbortError',
      undefined,
    ])
    expect(all.map(({ leftBehind }) => leftBehind())).toEqual([0, 0, 0])
  })

  it('can be lifted, and still be cancelled', () => {
    const { clock, parent, deadline } = begin(10)
    deadline.lift()
    clock.advance(1e9)
    expect(deadline.signal.aborted).toBe(false)
    parent.abort()
    expect(deadline.signal.aborted).toBe(true)
  })

  it('is chosen by default, by name, by number, or not at all', () => {
    const choose = (choice) => choosePolicy({ slow: 90_000, never: false }, choice)
    expect([undefined, 'slow', 'never', 5, false].map(choose)).toEqual([
      30_000,
      90_000,
      false,
      5,
      false,
    ])
    expect(() => choose('toString')).toThrow(
      'no deadline is named "toString"; use default, slow, never',
    )
  })

  it('interrupts a sleep at once', async () => {
    const { clock, parent, deadline } = begin(false)
    const sleeping = sleep(clock, 1e9, deadline.signal)
    parent.abort(new Error('enough'))
    await expect(sleeping).rejects.toThrow('enough')
    expect(clock.pending).toEqual([])
  })
})
