import type { Deadline } from '../../actors/deadline.ts'
import type { Worker, WorkerContext } from '../../actors/worker.ts'

/** What a worker is up to, which the runtime itself hides by fencing it. */
export class Activity {
  /** Runs that were aborted and have not ended. */
  lingering = 0
  /** Messages being read. */
  reading = 0
  /** Messages and events handed over by runs that were still going. */
  handedOver = 0
  /** Those handed over by runs that had been aborted. */
  late = 0
  readonly deadlines = new Set<Deadline>()

  watch(worker: Worker): Worker {
    return {
      ...worker,
      run: async (context) => {
        const onAbort = (): void => void (this.lingering += 1)
        context.signal.addEventListener('abort', onAbort)
        try {
          await worker.run(this.#watched(context))
        } finally {
          context.signal.removeEventListener('abort', onAbort)
          if (context.signal.aborted) this.lingering -= 1
        }
      },
    }
  }

  #watched(context: WorkerContext): WorkerContext {
    const counted = async <T>(reading: Promise<T>): Promise<T> => {
      this[context.signal.aborted ? 'late' : 'handedOver'] += 1
      this.reading += 1
      return reading.finally(() => (this.reading -= 1))
    }
    return {
      ...context,
      emit: (event, info) => counted(context.emit(event, info)),
      receive: (message, info) => counted(context.receive(message, info)),
      deadline: (choice) => {
        const deadline = context.deadline(choice)
        const forget = (): void => void this.deadlines.delete(deadline)
        if (!deadline.signal.aborted) this.deadlines.add(deadline)
        deadline.signal.addEventListener('abort', forget)
        return {
          ...deadline,
          end: () => {
            forget()
            deadline.end()
          },
        }
      },
    }
  }
}
