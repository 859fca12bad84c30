import { expect, test } from 'vitest'
import { createActor } from 'xstate'
import { ManualClock } from '../../actors/manual-clock.ts'
import { nextValidity, validityMachine } from '../../machines/validity-machine.ts'
import { pathsThrough, watchTransitions } from './support/chart-paths.js'

/** A report's state depends on the facts as they are, and not on the way it came. */
function model({ covered, expired, pinned }) {
  if (covered) return 'covered'
  if (expired) return 'expired'
  return pinned ? 'ongoing' : 'current'
}

test('every path through the chart agrees with the rules, and every transition is taken', () => {
  const transitions = watchTransitions(validityMachine)
  const both = [false, true]
  const events = both.flatMap((covered) =>
    both.flatMap((expired) => both.map((pinned) => ({ type: 'assess', covered, expired, pinned }))),
  )
  const paths = pathsThrough(validityMachine, { events })

  for (const path of paths) {
    const clock = new ManualClock()
    const actor = createActor(validityMachine, { clock, inspect: transitions.inspect }).start()
    for (const event of path) {
      const withoutActor = nextValidity(actor.getSnapshot().value, event)
      actor.send(event)
      const seen = [actor.getSnapshot().value, withoutActor, clock.pending]
      expect(seen, JSON.stringify(path)).toEqual([model(event), model(event), []])
    }
  }
  expect(transitions.untaken()).toEqual([])
  expect(transitions.count).toBe(12)
})
