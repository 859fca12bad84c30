/** Bounds how many attempts at delivery run at once, across all rules. */

/** Well under the 1,024 open files that a process is often allowed. */
const MAX_IN_ALL = 256
/** Less than the total, so that a host that hangs leaves room for the others. */
const MAX_PER_HOST = 64

/** Gives a slot back. Call it once. */
export type Release = () => void

/** Whoever asks for a slot, one at a time. Those with something urgent get theirs first. */
interface Sender {
  readonly hasUrgent: boolean
}

export class SendLimit {
  readonly #all = new Semaphore(MAX_IN_ALL)
  readonly #hosts = new Map<string, Semaphore>()

  async acquire(host: string, sender: Sender): Promise<Release> {
    const ofHost = this.#hosts.get(host) ?? new Semaphore(MAX_PER_HOST)
    this.#hosts.set(host, ofHost)
    await ofHost.acquire(sender)
    await this.#all.acquire(sender)
    const release = (): void => {
      this.#all.release()
      ofHost.release()
      if (ofHost.isUnused) this.#hosts.delete(host)
    }
    // A slot is held until the next turn of the event loop, so quick callbacks cannot starve the feeds.
    return () => void setImmediate(release)
  }

  /** Call it when a sender that may be waiting has been given something urgent. */
  promote(host: string, sender: Sender): void {
    this.#hosts.get(host)?.promote(sender)
    this.#all.promote(sender)
  }
}

class Semaphore {
  readonly #size: number
  /** Those that wait, oldest first, each with the function that lets it in. */
  readonly #urgent = new Map<Sender, () => void>()
  readonly #ordinary = new Map<Sender, () => void>()
  #used = 0

  constructor(size: number) {
    this.#size = size
  }

  get isUnused(): boolean {
    return this.#used === 0
  }

  async acquire(sender: Sender): Promise<void> {
    const line = sender.hasUrgent ? this.#urgent : this.#ordinary
    if (this.#used < this.#size) this.#used += 1
    else await new Promise<void>((admit) => line.set(sender, admit))
  }

  promote(sender: Sender): void {
    const admit = this.#ordinary.get(sender)
    if (!admit) return
    this.#ordinary.delete(sender)
    this.#urgent.set(sender, admit)
  }

  release(): void {
    const line = this.#urgent.size > 0 ? this.#urgent : this.#ordinary
    const [next] = line
    if (!next) {
      this.#used -= 1
      return
    }
    const [sender, admit] = next
    line.delete(sender)
    admit()
  }
}
