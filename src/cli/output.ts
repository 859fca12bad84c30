import { pino, type Logger } from 'pino'
import type { Runtime } from '../runtime/runtime.ts'
import { plainLine } from '../wording/card.ts'
import { Cards } from './terminal/cards.ts'
import { LiveView } from './terminal/live-view.ts'
import { Screen } from './terminal/screen.ts'
import { stylerFor } from './terminal/style.ts'

/** How a running command speaks: to people or to programs. Results go to stdout and logs to stderr. */
export interface Output {
  logger: Logger
  /** Says something that is neither a result nor a problem. */
  say(text: string): void
  /** Says where something is served. */
  announce(what: string, url: string): void
  /** Prints a runtime's changes until the returned function is called. */
  follow(runtime: Runtime): () => void
}

export interface OutputOptions {
  json?: boolean
  locale?: string
  logLevel?: string
}

export function createOutput(options: OutputOptions): Output {
  return options.json ? forPrograms(options) : forPeople(options)
}

/** JSON escapes only some of the characters that a terminal acts on. */
export function safeJson(json: string): string {
  return json.replace(/[\u007f-\u009f]/g, (sign) => `\\u00${sign.charCodeAt(0).toString(16)}`)
}

export function terminalCards(locale = 'en'): Cards {
  return new Cards(locale, stylerFor(process.stdout))
}

function forPrograms({ logLevel = 'info' }: OutputOptions): Output {
  const logger = pino(
    { level: logLevel, base: undefined },
    { write: (line) => process.stderr.write(safeJson(line)) },
  )
  return {
    logger,
    say: (text) => logger.info(text),
    announce: (what, url) => logger.info({ url }, what),
    follow: (runtime) => {
      let lines = ''
      const flush = (): void => {
        process.stdout.write(safeJson(lines))
        lines = ''
      }
      return runtime.on('change', (change) => {
        if (!lines) queueMicrotask(flush)
        lines += `${JSON.stringify(change)}\n`
      })
    },
  }
}

function forPeople({ locale, logLevel = 'warn' }: OutputOptions): Output {
  const screen = new Screen(process.stdout, process.stderr)
  const style = stylerFor(process.stderr)
  const write = (line: string): void => {
    const { time, level, source, msg, ...details } = JSON.parse(line) as Record<string, string>
    const rest = Object.entries(details).flatMap(([key, value]) =>
      key === 'kind' ? [] : `${key}=${value}`,
    )
    const text = plainLine([source && `${source}:`, msg, ...rest].filter(Boolean).join(' '))
    screen.log(
      `${style('dim', new Date(time ?? 0).toISOString())} ${style(Number(level) >= 50 ? 'red' : 'dim', text)}`,
    )
  }
  return {
    logger: pino({ level: logLevel, base: undefined }, { write }),
    say: (text) => screen.print([stylerFor(process.stdout)('bold', text), '']),
    announce: (what, url) => screen.print([`${what}: ${url}`, '']),
    follow: (runtime) => {
      const view = new LiveView(runtime, terminalCards(locale), screen)
      return () => view.close()
    },
  }
}
