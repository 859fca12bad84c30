/** Checks that a store written by one version of an extension carries on under the next. */
import type { Source } from '../../extensions/sdk/extension.ts'
import { expectAt, expectationFrom } from './expectation.ts'
import { Fault } from './fault.ts'
import {
  heldReports,
  range,
  StoryRun,
  warningsAt,
  withStore,
  type Moment,
  type Story,
} from './story.ts'

/**
 * Upgrades after each sample in turn, with a feed that still lists that sample and one that does not.
 *
 * @param moments What the new version makes of the samples by itself.
 */
export async function checkUpgrade(
  previous: Source,
  source: Source,
  story: Story,
  moments: Moment[],
): Promise<void> {
  const cases = range(0, moments.length).flatMap((last) =>
    [true, false].map((isListed) => ({ last, isListed })),
  )
  for (const { last, isListed } of cases) {
    await withStore(async (open) => {
      const old = { story, source: previous, from: 0, store: open() }
      const stored = await StoryRun.with(old, (run) => run.sendEach(range(0, last + 1)))
      const when = `after an upgrade that follows sample ${last + 1}`
      await StoryRun.with({ story, source, from: last, store: open() }, async (run) => {
        const upgraded = isListed ? await run.send(last) : await run.look()
        checkCarriedOver(stored.at(-1) as Moment, upgraded, moments[last] as Moment, when)
        for (const index of range(last + 1, moments.length)) {
          const { inForce, notified } = expectationFrom(moments[index] as Moment)
          expectAt(await run.send(index), { inForce, notified }, `at sample ${index + 1}, ${when}`)
        }
      })
    })
  }
}

function checkCarriedOver(before: Moment, after: Moment, fresh: Moment, when: string): void {
  const ids = new Set(after.groups.flatMap(({ id, aliases }) => [id, ...aliases]))
  const lost = before.groups.find(({ id }) => !ids.has(id))
  if (lost) throw new Fault(`a group loses its id ${when}`, lost.id, 'no group has it')

  const standing = (moment: Moment): number =>
    heldReports(moment).filter(({ state }) => state !== 'covered').length
  const most = Math.max(standing(before), standing(fresh))
  if (standing(after) > most) {
    throw new Fault(`reports are doubled ${when}`, `${most} that stand`, `${standing(after)}`)
  }
  expectAt(after, { notified: [] }, when)
  const [stored, left] = [warningsAt(before), warningsAt(after)]
  if (stored.length > 0 && left.length === 0 && warningsAt(fresh).length > 0) {
    throw new Fault(`a warning is lost ${when}`, `"${stored[0]?.report.title}" in force`, 'none')
  }
}
