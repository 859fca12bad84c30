import { createActor, type Actor, type InspectionEvent } from 'xstate'
import { noticeMachine, type NoticeStep } from '../../machines/notice-machine.ts'

/** With more than so many, the one that has been idle longest is stopped. */
const MAX_ACTORS = 50

/** Shows notices to an inspector as actors. Without an inspector, notices have no actors at all. */
export class NoticeActors {
  readonly #inspect: (event: InspectionEvent) => void
  readonly #actors = new Map<string, Actor<typeof noticeMachine>>()

  constructor(inspect: (event: InspectionEvent) => void) {
    this.#inspect = inspect
  }

  show(id: string, { from, event, to, news }: NoticeStep): void {
    if (from === to && !news) return
    let actor = this.#actors.get(id)
    this.#actors.delete(id)
    if (actor?.getSnapshot().value !== from) {
      actor?.stop()
      const snapshot = noticeMachine.resolveState({ value: from })
      actor = createActor(noticeMachine, { id, snapshot, inspect: this.#inspect }).start()
    }
    actor.send({ type: event })
    this.#actors.set(id, actor)
    for (const [oldest, idle] of this.#actors) {
      if (this.#actors.size <= MAX_ACTORS) break
      idle.stop()
      this.#actors.delete(oldest)
    }
  }

  stop(): void {
    for (const actor of this.#actors.values()) actor.stop()
    this.#actors.clear()
  }
}
