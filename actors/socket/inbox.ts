import type { WebSocket } from 'ws'

/** Reading from the socket stops while this much is waiting to be handled. */
const HIGH_WATER = { messages: 1_000, bytes: 4 * 1024 * 1024 }

/** Holds a socket's messages until they are asked for, and holds the sender back when they pile up. */
export class Inbox {
  readonly #socket: WebSocket
  #messages: Uint8Array[] = []
  #bytes = 0
  #ending: { error: unknown } | undefined
  #wake: (() => void) | undefined

  constructor(socket: WebSocket) {
    this.#socket = socket
    socket.on('message', (message: Buffer) => {
      this.#bytes += message.length
      const count = this.#messages.push(message)
      if (count >= HIGH_WATER.messages || this.#bytes >= HIGH_WATER.bytes) socket.pause()
      this.#wake?.()
    })
  }

  /** Makes `take` reject, once it has handed over all that came before. */
  end(error: unknown): void {
    this.#ending ??= { error }
    this.#wake?.()
  }

  /** All the waiting messages, in order, as soon as there is one. */
  async take(): Promise<Uint8Array[]> {
    while (this.#messages.length === 0) {
      if (this.#ending) throw this.#ending.error
      this.#socket.resume()
      await new Promise<void>((resolve) => (this.#wake = resolve))
      this.#wake = undefined
    }
    const messages = this.#messages
    this.#messages = []
    this.#bytes = 0
    return messages
  }
}
