/** Bounds how many attempts at delivery run at once, across all rules. */

/** Well under the 1,024 open files that a process is often allowed. */
const MAX_IN_ALL = 256
/** Less than the total, so that a host that hangs leaves room for the others. */
const MAX_PER_HOST = 64

/** Gives a slot back. Call it once. */
export type Release = () => void

export class SendLimit {
  readonly #all = new Semaphore(MAX_IN_ALL)
  readonly #hosts = new Map<string, Semaphore>()

  /** @param isUrgent Asked anew whenever a slot is free, as a warning may be queued meanwhile. */
  async acquire(host: string, isUrgent: () => boolean): Promise<Release> {
    const ofHost = this.#hosts.get(host) ?? new Semaphore(MAX_PER_HOST)
    this.#hosts.set(host, ofHost)
    await ofHost.acquire(isUrgent)
    await this.#all.acquire(isUrgent)
    const release = (): void => {
      this.#all.release()
      ofHost.release()
      if (ofHost.isUnused) this.#hosts.delete(host)
    }
    // A slot is held until the next turn of the event loop, so quick callbacks cannot starve the feeds.
    return () => void setImmediate(release)
  }
}

class Semaphore {
  readonly #size: number
  readonly #waiting: { isUrgent: () => boolean; admit: () => void }[] = []
  #used = 0

  constructor(size: number) {
    this.#size = size
  }

  get isUnused(): boolean {
    return this.#used === 0
  }

  async acquire(isUrgent: () => boolean): Promise<void> {
    if (this.#used < this.#size) this.#used += 1
    else await new Promise<void>((admit) => this.#waiting.push({ isUrgent, admit }))
  }

  release(): void {
    const firstUrgent = this.#waiting.findIndex(({ isUrgent }) => isUrgent())
    const [next] = this.#waiting.splice(Math.max(firstUrgent, 0), 1)
    if (next) next.admit()
    else this.#used -= 1
  }
}
