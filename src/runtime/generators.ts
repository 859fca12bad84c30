import { ClientError } from '../../actors/errors.ts'
import type { Presentation } from '../../extensions/sdk/context.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import type { Draft } from '../../machines/ledger/repeats.ts'
import { ReportGenerator } from '../reports/generator.ts'

/** The generators of a runtime's sources, by source id. */
export class Generators {
  readonly #bySource = new Map<string, ReportGenerator>()
  readonly #presentation: Presentation
  readonly #stamp: ((draft: Draft) => Draft | undefined) | undefined

  /** @param stamp Changes a report's arrival, or leaves the report out. */
  constructor(presentation: Presentation, stamp?: (draft: Draft) => Draft | undefined) {
    this.#presentation = presentation
    this.#stamp = stamp
  }

  get bySource(): ReadonlyMap<string, ReportGenerator> {
    return this.#bySource
  }

  add(source: Source): void {
    this.#bySource.set(source.id, new ReportGenerator(source, this.#presentation))
  }

  remove(source: string): void {
    this.#bySource.delete(source)
  }

  /** @throws If there is no such source, or the event makes no valid reports. */
  generate(source: string, event: unknown, receivedAt: number): Draft[] {
    const generator = this.#bySource.get(source)
    if (!generator) throw new ClientError(`no source has the id "${source}"`)
    const drafts = generator.drafts(event, receivedAt)
    const stamp = this.#stamp
    return stamp ? drafts.flatMap((draft) => stamp(draft) ?? []) : drafts
  }
}
