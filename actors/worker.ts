import type { Logger } from 'pino'
import type { Json } from '../machines/report.ts'
import type { Clock } from './clock.ts'
import type { Deadline, DeadlineChoice } from './deadline.ts'

/**
 * What a decoder yields: an event; an error, which sets one item aside; or `undefined`, which is
 * nothing, and lets other sources run during a long parse.
 */
export type Decoded<Event> = Event | Error | undefined

/** About a message that a worker has received. */
export interface MessageInfo {
  /** Names the message in errors, and may tell the decoder what it is: a URL or a file's path. */
  name?: string
  /** It was already in the feed when the source first looked, so it is not news. */
  history?: boolean
  /**
   * Set for a list that the feed sends whole each time, to a name for that list. Events that were
   * in it last time are then skipped.
   */
  listing?: string
  /** @internal Its place among messages that count as one, so that a replay can do likewise. */
  held?: 'first' | 'next'
}

/** What a source remembers. It outlives runs and, with a store, the process. */
export interface Checkpoint {
  get(key: string): Json | undefined
  /** Saved with or after the events emitted before it, never ahead of them. */
  set(key: string, value: Json): void
}

/** One of the runtime's places. */
export interface WorkerPlace {
  lat: number
  lon: number
  /** The codes of the areas that it is known to lie in, such as `UGC:CAZ006`. */
  areas: readonly string[]
}

/** What one run of a worker is given. After `signal` aborts, none of it has any effect. */
export interface WorkerContext<Event = unknown> {
  signal: AbortSignal
  /** Hands over an event. Await it, so that a flood slows this source and no other. */
  emit: (event: Event, info?: Pick<MessageInfo, 'history'>) => Promise<void>
  /**
   * Sends a message through the extension's decoder and emits its events. What cannot be read is
   * reported and set aside. Resolves to whether the message as a whole was readable.
   */
  receive: (message: Uint8Array | string, info?: MessageInfo) => Promise<boolean>
  /** Says that the feed is alive and, if known, how long it will be until the next sign of life. */
  heartbeat: (nextInMs?: number) => void
  /** Reports an error, and goes on. To end the run, throw instead. */
  error: (error: unknown) => void
  /** Starts a deadline under `signal`, by default with the source's own policy. */
  deadline: (choice?: DeadlineChoice) => Deadline
  /** Waits on the runtime's clock, and rejects as soon as `signal` aborts. */
  sleep: (ms: number) => Promise<void>
  /**
   * Says that a part of the feed, such as one of its lists, cannot be had, or that it can again.
   * While any part is missing the source is not healthy, whatever else it reads.
   */
  setMissing: (part: string, missing: boolean) => void
  /** The runtime's places as they are now, for a feed that can be asked about a place. */
  places: () => readonly WorkerPlace[]
  /** @internal Holds this source's notifications back. Call the result, once, to let them go. */
  holdNotifications: () => () => void
  checkpoint: Checkpoint
  clock: Clock
  log: Logger
}

/** Listens to a feed. It neither retries nor reconnects: it throws, and the source machine does. */
export interface Worker<Event = unknown> {
  run: (context: WorkerContext<Event>) => Promise<void>
  /** Set by the base workers, so that the test kit knows which kind of feed to play. */
  transport?: 'http' | 'webSocket'
}
