import type { ActorLogic, AnyActorRef, NonReducibleUnknown, Snapshot } from 'xstate'
import type { Source } from '../../extensions/sdk/extension.ts'
import { Feed, type FeedContext, type FeedEvent } from './feed.ts'
import type { Runtime, RuntimeOptions } from './runtime.ts'

/** `runtime` answers queries once the actor has started. Inspectors and persistence skip it. */
type FeedSnapshot = Snapshot<undefined> & { context: FeedContext; readonly runtime?: Runtime }

/** The actor sends these to itself. They hold no reports, since inspectors copy every event. */
type InternalEvent = { type: 'feed.changed' | 'feed.ended' | 'xstate.stop' }

type FeedLogic<Event> = ActorLogic<
  FeedSnapshot,
  InternalEvent,
  NonReducibleUnknown,
  AnyActorRef['system'],
  FeedEvent<Event>
>

type EventOf<Given> = Given extends Source<infer Event> ? Event : never

/**
 * Actor logic that listens to one source, with grouping and validity, for as long as it runs.
 *
 * @example
 * const machine = setup({ actors: { quakes: fromSource(usgs()) } }).createMachine({
 *   invoke: { src: 'quakes' },
 *   on: { group: { actions: ({ event }) => console.log(event.group.summary) } },
 * })
 */
export function fromSource<Event>(
  source: Source<Event>,
  options: Omit<RuntimeOptions, 'sources'> = {},
): FeedLogic<Event> {
  return fromRuntime({ ...options, sources: [source] })
}

/**
 * Actor logic that runs a whole runtime. Each actor makes its own, and stops it when it is stopped.
 * The actor fails if the runtime cannot start, and is done when the option `signal` aborts.
 */
export function fromRuntime<Given extends Source = Source>(
  options: Omit<RuntimeOptions, 'sources'> & { sources?: readonly Given[] } = {},
): FeedLogic<EventOf<Given>> {
  const feeds = new WeakMap<AnyActorRef, Feed<EventOf<Given>>>()
  return {
    getInitialSnapshot: initialSnapshot,
    getPersistedSnapshot: (snapshot) => ({ ...snapshot }),
    // What was true when it was persisted may not be now, so an active actor begins afresh.
    restoreSnapshot: (saved) =>
      saved.status === 'active' ? initialSnapshot() : (saved as FeedSnapshot),
    start: ({ status }, { self, emit }) => {
      if (status !== 'active') return
      const feed = new Feed<EventOf<Given>>(
        options,
        (type) => self.send({ type }),
        (event) => {
          emit(event)
          // A listener may have stopped this actor.
          if (self.getSnapshot().status === 'active') self._parent?.send(event)
        },
      )
      feeds.set(self, feed)
      feed.start()
    },
    transition: (snapshot, { type }, { self, defer }) => {
      const feed = feeds.get(self)
      if (!feed || snapshot.status !== 'active') return snapshot
      if (type === 'xstate.stop') {
        feed.stop()
        return withRuntime({ ...snapshot, status: 'stopped' }, feed)
      }
      if (type === 'feed.ended') return withRuntime({ ...snapshot, ...feed.ending }, feed)
      defer(() => feed.deliver())
      return withRuntime({ ...snapshot, context: feed.context }, feed)
    },
  }
}

function initialSnapshot(): FeedSnapshot {
  const context = { healthy: false, sources: [], ongoing: [] }
  return { status: 'active', output: undefined, error: undefined, context }
}

function withRuntime(snapshot: FeedSnapshot, { runtime }: { runtime: Runtime }): FeedSnapshot {
  return Object.defineProperty(snapshot, 'runtime', { value: runtime })
}
