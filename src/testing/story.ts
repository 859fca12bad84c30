/** Runs samples through a real runtime without a feed, and notes what holds after each. */
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Source } from '../../extensions/sdk/extension.ts'
import { coverageOf, isWarning, type Coverage } from '../../machines/area.ts'
import type { Group } from '../../machines/group.ts'
import type { HeldReport, Report } from '../../machines/report.ts'
import type { Notification } from '../outputs/notification.ts'
import type { Conditions } from '../notify/rule.ts'
import { reportsOf } from '../query/views.ts'
import { Replay } from '../recording/replay.ts'
import type { Store } from '../store/store.ts'
import { Fault } from './fault.ts'

/** The samples, each with the time at which it arrives when they come in order. */
export interface Story {
  samples: Uint8Array[]
  times: number[]
  /** Whether a sample has a revision that only its arrival can rank. */
  isUndated: boolean[]
  /** The conditions of the subscriber's rule. */
  when: Conditions
}

/** How things stand after a sample. */
export interface Moment {
  at: number
  groups: Group[]
  /** What the subscriber has been sent since the moment before. */
  notifications: Notification[]
}

const DEFAULT_START = Date.parse('2030-01-01T00:00:00Z')

/** A sample arrives when it was issued, and at least a second after the one before. */
export function storyOf(samples: Uint8Array[], reports: Report[][], when: Conditions = {}): Story {
  const issued = reports.map((each) =>
    each.reduce((newest, { issuedAt, time }) => {
      const at = issuedAt ?? time
      return at === undefined ? newest : Math.max(newest, Date.parse(at))
    }, -Infinity),
  )
  let time = (issued.find(Number.isFinite) ?? DEFAULT_START) - 1_000
  return {
    samples,
    times: issued.map((at) => (time = Math.max(at, time + 1_000))),
    isUndated: reports.map((each) => each.some(({ unitKeys, issuedAt }) => unitKeys && !issuedAt)),
    when,
  }
}

export function heldReports({ groups }: Moment): HeldReport[] {
  return groups.flatMap(reportsOf)
}

export function warningsAt(moment: Moment): Coverage[] {
  return heldReports(moment).flatMap(coverageOf).filter(isWarning)
}

/** One runtime with one source and one subscriber, which is handed the story's samples. */
export class StoryRun {
  readonly #story: Story
  readonly #source: Source
  readonly #replay: Replay
  #notifications: Notification[] = []
  #arrival = 0

  private constructor(story: Story, source: Source, start: number, store: Store | undefined) {
    this.#story = story
    this.#source = source
    const callback = (notification: Notification): unknown => this.#notifications.push(notification)
    const notify = [{ name: 'subscriber', when: story.when, callback }]
    // A report without an issue time is dated by its arrival, which must not vary with the order.
    this.#replay = new Replay({ notify, store }, start, {
      stamp: (draft) => ({ ...draft, receivedAt: this.#arrival }),
    })
    this.#replay.add(source)
  }

  /** Starts a runtime at the time of a sample, and stops it once `use` is done. */
  static async with<T>(
    setup: { story: Story; source: Source; from: number; store?: Store },
    use: (run: StoryRun) => Promise<T>,
  ): Promise<T> {
    const { story, source, from, store } = setup
    const run = new StoryRun(story, source, story.times[from] as number, store)
    try {
      await run.#replay.runtime.start()
      return await use(run)
    } finally {
      await run.#replay.runtime.stop()
    }
  }

  /** Hands over a sample, at its own time unless that has passed. */
  async send(index: number): Promise<Moment> {
    const { samples, times } = this.#story
    const replay = this.#replay
    this.#arrival = times[index] as number
    await replay.advanceTo(Math.max(this.#arrival, replay.clock.now()))
    const context = await replay.contextOf(this.#source.id)
    context.heartbeat()
    await context.receive(samples[index] as Uint8Array, { name: `sample ${index + 1}` })
    return this.look()
  }

  /** Hands over several samples, and gives the moment after each. */
  async sendEach(indexes: number[]): Promise<Moment[]> {
    const moments: Moment[] = []
    for (const index of indexes) moments.push(await this.send(index))
    return moments
  }

  async look(): Promise<Moment> {
    const { runtime, clock, errors } = this.#replay
    const { groups } = runtime.snapshot()
    await this.#replay.settle()
    if (errors[0]) throw new Fault('the runtime reports an error', 'no error', errors[0].reason)
    const notifications = this.#notifications
    this.#notifications = []
    return { at: clock.now(), groups, notifications }
  }
}

/** Lends a way to open one store again and again. Resolves to `false` if SQLite is not installed. */
export async function withStore(use: (open: () => Store) => Promise<void>): Promise<boolean> {
  const { sqliteStore } = await import('../sqlite/store.ts')
  const folder = mkdtempSync(join(tmpdir(), 'tremorline-'))
  try {
    if (!canOpen(sqliteStore(folder))) return false
    await use(() => sqliteStore(folder))
    return true
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

function canOpen(store: Store): boolean {
  try {
    store.open()
    store.close()
    return true
  } catch {
    return false
  }
}

export function range(from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, offset) => from + offset)
}
