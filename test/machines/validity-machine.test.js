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
  // Being pinned is part of a report, so it stays the same along a path.
  const paths = [false, true].flatMap((pinned) => {
    const events = [false, true].flatMap((covered) =>
      [false, true].map((expired) => ({ type: 'assess', covered, expired, pinned })),
    )
    return pathsThrough(validityMachine, { events })
  })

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
  expect([paths.length, transitions.count]).toEqual([112, 11])
})
