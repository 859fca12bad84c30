import { toObserver, type InspectionEvent, type Observer } from 'xstate'

type ActorRef = InspectionEvent['actorRef']

/**
 * Shows an inspector the supervisor as the parent of every source. They are really root actors,
 * for speed, and would each appear as a system of its own. The first actor seen is the supervisor.
 */
export function asOneSystem(
  inspector: Observer<InspectionEvent> | ((event: InspectionEvent) => void),
  onError: (error: unknown) => void,
): (event: InspectionEvent) => void {
  const observer = toObserver(inspector)
  const standIns = new WeakMap<ActorRef, ActorRef>()
  let supervisor: ActorRef | undefined
  let reported = false

  const adopt = (actor: ActorRef): ActorRef => {
    if (actor === supervisor || (actor as { _parent?: unknown })._parent) return actor
    const standIn =
      standIns.get(actor) ?? (Object.create(actor, { _parent: { value: supervisor } }) as ActorRef)
    standIns.set(actor, standIn)
    return standIn
  }

  return (event) => {
    supervisor ??= event.actorRef
    try {
      observer.next?.({ ...event, rootId: supervisor.sessionId, actorRef: adopt(event.actorRef) })
    } catch (error) {
      // Left alone, it would escape from `send`. It is likely to throw at every event, so once is enough.
      if (!reported) queueMicrotask(() => onError(error))
      reported = true
    }
  }
}
