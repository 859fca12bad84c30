import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { rewind } from '../../src/dashboard/history/rewind.ts'
import { Model } from '../../src/dashboard/live/model.ts'
import { run, steered } from '../support/runtime.js'
import { at, warning, zoned } from './support.js'

const statesOf = (entries) =>
  Object.fromEntries(
    entries
      .flatMap(({ reports }) => reports)
      .map(({ id, state, areas = [] }) => [id, [state, ...areas.map((area) => area.state)].join()]),
  )

/** Messages of a few warnings, which name, lift and time their areas at will. */
const story = fc.array(
  fc.record({
    unit: fc.constantFrom('zoned', 'whole', 'plain'),
    areas: fc.uniqueArray(
      fc.record({
        name: fc.constantFrom('bay', 'cape', 'isle'),
        ended: fc.constantFrom(undefined, undefined, 'lifted'),
        minutes: fc.constantFrom(undefined, 1.5, 4.5),
      }),
      { selector: ({ name }) => name, minLength: 1 },
    ),
  }),
  { minLength: 40, maxLength: 40 },
)

/** Plays a story, a message a minute, and returns the server's groups after each. */
async function play(seed) {
  const lab = steered()
  const { runtime, clock } = await run([lab.source], { retentionMs: 86_400_000 })
  const moments = []
  for (const [minute, { unit, areas }] of fc.sample(story, { seed, numRuns: 1 })[0].entries()) {
    const end = (minutes) => minutes && at(minute + minutes)
    const fields =
      unit === 'plain'
        ? { invalidatedAt: end(areas[0].minutes) }
        : { areas: areas.map(({ minutes, ...area }) => ({ ...area, until: end(minutes) })) }
    const issued = { issuedAt: at(minute), ...fields }
    await lab.send(unit === 'zoned' ? zoned(unit, fields.areas, issued) : warning(unit, issued))
    const model = new Model(runtime.snapshot().groups)
    const now = clock.now()
    clock.advance(60_000)
    moments.push({ now, model, nextMinute: new Model(runtime.snapshot().groups) })
  }
  return moments
}

describe.each([1, 2, 3])('the page (seed %i)', (seed) => {
  it('works out from the end how the server had each area at any earlier time', async () => {
    const moments = await play(seed)
    const last = moments.at(-1)
    const final = last.model.list(last.now)
    for (const { now, model } of moments) {
      expect(statesOf(rewind(final, now))).toEqual(statesOf(model.list(now)))
    }
  })

  it('lets each area run out just as the server does', async () => {
    for (const { now, model, nextMinute } of await play(seed)) {
      expect(statesOf(model.list(now + 60_000))).toEqual(statesOf(nextMinute.list(now)))
    }
  })
})
