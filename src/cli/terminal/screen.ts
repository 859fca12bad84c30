type Stream = Pick<NodeJS.WriteStream, 'write' | 'isTTY' | 'rows'>

/** Scrolling output with, on a terminal, a few lines that stay at its foot. */
export class Screen {
  readonly #out: Stream
  readonly #err: Stream
  #footer: string[] = []

  constructor(out: Stream, err: Stream) {
    this.#out = out
    this.#err = err
  }

  /** How many lines the footer may have. None in a file or a pipe. */
  get footerRoom(): number {
    if (!this.#out.isTTY || process.env.TERM === 'dumb') return 0
    return Math.max(2, Math.floor((this.#out.rows || 24) / 3))
  }

  print(lines: string[], footer = this.#footer): void {
    this.#eraseFooter()
    if (lines.length > 0) this.#out.write(`${lines.join('\n')}\n`)
    this.#drawFooter(footer)
  }

  log(line: string): void {
    this.#eraseFooter()
    this.#err.write(`${line}\n`)
    this.#drawFooter(this.#footer)
  }

  #eraseFooter(): void {
    if (this.#footer.length > 0) this.#out.write(`\r\x1b[${this.#footer.length}A\x1b[J`)
  }

  /** Drawn with wrapping off, so that it takes as many rows as it has lines. */
  #drawFooter(footer: string[]): void {
    this.#footer = footer
    if (footer.length > 0) this.#out.write(`\x1b[?7l${footer.join('\n')}\n\x1b[?7h`)
  }
}
