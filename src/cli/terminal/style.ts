import { styleText } from 'node:util'

export type Styler = (format: Parameters<typeof styleText>[0], text: string) => string

/** Colours text for a terminal that wants it, and leaves it alone for a file or a pipe. */
export function stylerFor(stream: NodeJS.WriteStream): Styler {
  const wanted = stream.isTTY ? stream.hasColors() : Number(process.env.FORCE_COLOR) > 0
  return wanted
    ? (format, text) => styleText(format, text, { validateStream: false })
    : (_, text) => text
}
