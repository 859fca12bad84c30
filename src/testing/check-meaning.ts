/** Checks what the samples come to: in order, in other orders, and across restarts and upgrades. */
import { ClientError } from '../../actors/errors.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import { suggest } from '../../extensions/sdk/spelling.ts'
import { brokenPromises } from '../notify/promises/index.ts'
import { checkRevisions } from './check-revisions.ts'
import { checkUpgrade } from './check-upgrade.ts'
import { expectAt, expectationFrom, EXPECTATION_KEYS, type Expectation } from './expectation.ts'
import { Fault } from './fault.ts'
import { range, StoryRun, withStore, type Moment, type Story } from './story.ts'

export interface MeaningOptions {
  expected: readonly (Expectation | undefined)[]
  /** The version of the source that an upgrade starts from. */
  previous: Source | undefined
  random: () => number
}

/** Up to four samples are tried in every order. Of more, this many orders are drawn. */
const MAX_ORDERS = 24

/** Returns the checks that could not be made. */
export async function checkMeaning(
  source: Source,
  story: Story,
  { expected, previous, random }: MeaningOptions,
): Promise<string[]> {
  const all = range(0, story.samples.length)
  checkShape(expected, all.length)
  const moments = await StoryRun.with({ story, source, from: 0 }, (run) => run.sendEach(all))
  const skipped = checkRevisions(source, moments)
  for (const [index, moment] of moments.entries()) {
    expectAt(moment, expected[index] ?? {}, `after sample ${index + 1}`)
  }
  await checkOrder(source, story, all, moments.at(-1) as Moment)
  for (const [index, moment] of moments.entries()) {
    // The last moment takes in all the samples, and the others matter where the author says so.
    if (!expected[index] && index < all.length - 1) continue
    for (const order of ordersOf(story, index + 1, random)) {
      await checkOrder(source, story, order, moment)
    }
  }

  const hasStore = await checkRestarts(source, story, moments)
  if (!hasStore) return [...skipped, 'restarts and upgrades, as SQLite could not be opened']
  if (previous) await checkUpgrade(previous, source, story, moments)
  return skipped
}

/** A mistyped expectation would check nothing, and pass. */
function checkShape(expected: MeaningOptions['expected'], samples: number): void {
  if (expected.length > samples) {
    throw new ClientError(`expected has ${expected.length} entries, for ${samples} samples`)
  }
  for (const [index, expectation = {}] of expected.entries()) {
    const warnings = (expectation.inForce ?? []).filter((each) => typeof each !== 'string')
    refuseUnknownKeys(expectation, EXPECTATION_KEYS, index)
    for (const each of warnings)
      refuseUnknownKeys(each, ['area', 'matter', 'level', 'severity'], index)
  }
}

function refuseUnknownKeys(value: object, known: string[], index: number): void {
  const key = Object.keys(value).find((each) => !known.includes(each))
  if (key) throw new ClientError(`expected[${index}]: unknown key "${key}"${suggest(key, known)}`)
}

/**
 * Sends the samples in one order, to a subscriber to everything. What is notified varies with the
 * order, but the promises hold in each, and the same is in force at the end.
 */
async function checkOrder(
  source: Source,
  story: Story,
  order: number[],
  inOrder: Moment,
): Promise<void> {
  const setup = { story: { ...story, when: {} }, source, from: order[0] as number }
  const moments = await StoryRun.with(setup, (run) => run.sendEach(order))
  const when = (count: number): string =>
    `when the samples arrive in the order ${order
      .slice(0, count)
      .map((index) => index + 1)
      .join(', ')}`
  const expected = { ...expectationFrom(inOrder), notified: undefined }
  expectAt(moments.at(-1) as Moment, expected, when(order.length))

  const history = moments.map(({ at, groups, notifications }) => ({
    now: at,
    groups,
    sent: notifications.filter((notification) => 'report' in notification),
  }))
  for (let count = 1; count <= history.length; count++) {
    const [broken] = brokenPromises(history.slice(0, count))
    if (broken)
      throw new Fault(`a subscriber is misled ${when(count)}`, 'every promise kept', broken)
  }
}

/** After each sample the runtime restarts, and its feed still lists that sample. */
function checkRestarts(source: Source, story: Story, moments: Moment[]): Promise<boolean> {
  return withStore(async (open) => {
    for (const index of range(0, moments.length + 1)) {
      const [before, next] = [moments[index - 1], moments[index]]
      const from = Math.max(0, index - 1)
      await StoryRun.with({ story, source, from, store: open() }, async (run) => {
        if (before) {
          const unchanged = { ...expectationFrom(before), notified: [] }
          expectAt(
            await run.send(from),
            unchanged,
            `when sample ${index} is read again after a restart`,
          )
        }
        if (next) {
          expectAt(
            await run.send(index),
            expectationFrom(next),
            `when sample ${index + 1} follows a restart`,
          )
        }
      })
    }
  })
}

/** Other orders of the first samples. Those that only their arrival ranks keep their own order. */
function ordersOf({ isUndated }: Story, count: number, random: () => number): number[][] {
  const inOrder = range(0, count)
  const shuffled = (): number[] =>
    inOrder
      .map((index) => ({ index, rank: random() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ index }) => index)
  const orders =
    count <= 4
      ? permutations(inOrder)
      : [inOrder.toReversed(), ...range(1, MAX_ORDERS).map(shuffled)]
  const distinct = new Map<string, number[]>()
  for (const order of orders) {
    const undated = inOrder.filter((index) => isUndated[index])
    const kept = order.map((index) => (isUndated[index] ? (undated.shift() as number) : index))
    distinct.set(kept.join(), kept)
  }
  distinct.delete(inOrder.join())
  return [...distinct.values()]
}

function permutations(items: number[]): number[][] {
  if (items.length <= 1) return [items]
  return items.flatMap((item, index) =>
    permutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]),
  )
}
