import { messageOf } from '../../actors/errors.ts'
import { fingerprintOf } from '../../actors/fingerprint.ts'
import {
  createContext,
  type GeneratorContext,
  type Presentation,
} from '../../extensions/sdk/context.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import { matchLocale } from '../../extensions/sdk/locale.ts'
import { reportSchema } from '../../extensions/sdk/report-schema.ts'
import { validate } from '../../extensions/sdk/validate.ts'
import type { Draft } from '../../machines/ledger/repeats.ts'
import type { Report } from '../../machines/report.ts'
import { version } from '../package.ts'
import { PartPool } from './part-pool.ts'

type Context = GeneratorContext<Source['options']>

const MAX_REPORTS_PER_EVENT = 1_000

/** Readers choose their locale, so there is no end to how many might be asked for. */
const MAX_CONTEXTS = 20

const parts = new PartPool()

/** Runs one source's generator, and checks what it makes. */
export class ReportGenerator {
  readonly #source: Source
  readonly #presentation: Presentation
  readonly #contexts = new Map<string | undefined, Context>()
  /** Reports are fingerprinted as this context words them, so no id depends on the presentation. */
  #plainContext: Context | undefined

  constructor(source: Source, presentation: Presentation) {
    this.#source = source
    this.#presentation = presentation
  }

  /** @throws If the generator does, or if any of its reports is not valid. */
  drafts(event: unknown, receivedAt: number): Draft[] {
    const { id: source, extension, options } = this.#source
    const { locale = 'en', messages, severity, nameLocation } = this.#presentation
    const isPlain = locale === 'en' && !messages && !severity && !nameLocation
    const reports = this.reports(event)
    const plain = isPlain
      ? reports
      : this.#generate(event, (this.#plainContext ??= createContext(extension, options)))
    if (plain.length !== reports.length) {
      throw new Error('the generator makes a different number of reports in another locale')
    }
    return reports.map((report, index) => {
      parts.share(report)
      const fingerprint = fingerprintOf([source, plain[index]])
      return { report, source, fingerprint, receivedAt }
    })
  }

  /** The text of the decoder and the generator, by which most upgrades can be told at once. */
  get code(): string {
    const { extension } = this.#source
    return [version, extension.decode.toString(), extension.generate.toString()].join('\n')
  }

  speaks(locale: string): boolean {
    const { id, messages } = this.#source.extension
    const offered = Object.keys({ ...messages, ...this.#presentation.messages?.[id] })
    return matchLocale(locale, offered) !== undefined
  }

  /** The reports of an event, by default in the runtime's own locale. */
  reports(event: unknown, locale = this.#presentation.locale): Report[] {
    let context = this.#contexts.get(locale)
    if (!context) {
      const { extension, options } = this.#source
      context = createContext(extension, options, { ...this.#presentation, locale })
      if (this.#contexts.size >= MAX_CONTEXTS) this.#contexts.clear()
      this.#contexts.set(locale, context)
    }
    return this.#generate(event, context)
  }

  #generate(event: unknown, context: Context): Report[] {
    const made = this.#source.extension.generate(event, context) ?? []
    const reports = Array.isArray(made) ? made : [made]
    if (reports.length > MAX_REPORTS_PER_EVENT) {
      throw new Error(`over the limit of ${MAX_REPORTS_PER_EVENT} reports for one event`)
    }
    return reports.map((report) => checked(report, context.locale))
  }
}

function checked(report: Report, locale: string): Report {
  try {
    const valid = validate(reportSchema, report)
    valid.locale ??= locale
    if (valid.lifted && valid.openEnded) valid.openEnded = false
    return valid
  } catch (error) {
    throw new Error(`bad report: ${messageOf(error)}`)
  }
}
