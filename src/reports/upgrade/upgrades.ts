import type { Arrival, Provenance } from '../../../actors/batch.ts'
import { digest } from '../../../actors/digest.ts'
import type { LedgerReader } from '../../../machines/ledger/ledger.ts'
import type { Draft } from '../../../machines/ledger/repeats.ts'
import { firstFingerprintOf } from '../../../machines/ledger/rewriting.ts'
import type { Json } from '../../../machines/report.ts'
import type { ReportGenerator } from '../generator.ts'
import { reconcile } from './reconcile.ts'
import { additionsOf, eventsOf, hasChanged, regenerate, rewritesOf } from './regenerate.ts'
import type { Held, Regenerated } from './regenerate.ts'
import { Relisted } from './relisted.ts'
import { reachStranded, withFormerKeys } from './stranded.ts'

export interface UpgradesOptions {
  ledger: LedgerReader<Provenance>
  generators: ReadonlyMap<string, ReportGenerator>
  /** The event that a held report was made from, if memory or the store has it. */
  eventOf: (from: Provenance) => unknown
  /** Keeps each source's `Edition`. */
  records: {
    get(source: string): Json | undefined
    set(source: string, value: Json | undefined): void
  }
}

/** The code that last ran a source, and the `seq` of the last report that earlier code made. */
type Edition = { code: string; upgradedUpTo: number }

/** Besides the ongoing ones, so many of a source's newest and of its older reports are tried. */
const SAMPLE = { newest: 200, older: 100 }

/**
 * Carries held reports over to the present version of their extension. A report's id is a digest
 * of its content, so without this any change to a decoder or a generator would double what a feed
 * still lists, and changed keys would leave a warning that no lifting can reach.
 */
export class Upgrades {
  readonly #options: UpgradesOptions
  readonly #relisted = new Map<string, Relisted>()
  /** The editions of sources that have no reports yet. A start writes nothing for those. */
  readonly #unsaved = new Map<string, Edition>()
  /** By source, the ids of the ongoing reports that may have only the keys of another version. */
  readonly #stranded = new Map<string, string[]>()

  constructor(options: UpgradesOptions) {
    this.#options = options
  }

  /**
   * What brings the held reports of these sources up to date, in words and in keys. Call it before
   * a source starts.
   */
  plan(sources: Iterable<string> = this.#options.generators.keys()): Arrival[] {
    const { ledger } = this.#options
    const bySource = new Map(Array.from(sources, (source): [string, Held[]] => [source, []]))
    if ([...bySource.keys()].some((source) => ledger.holds(source))) {
      for (const held of ledger.all()) bySource.get(held.report.source)?.push(held)
    }
    return [...bySource].flatMap(([source, held]) => this.#planSource(source, held))
  }

  /** Forgets a source that has been removed. */
  release(source: string): void {
    this.#relisted.delete(source)
    this.#stranded.delete(source)
    this.#unsaved.delete(source)
    if (!this.#options.ledger.holds(source)) this.#options.records.set(source, undefined)
  }

  /** Gives a source's own draft the id of the report that it repeats in another version's words. */
  identify(draft: Draft): Draft {
    const { fingerprint, source } = draft
    const relisted = this.#relisted.get(source)
    if (!relisted) return this.#admit(draft)
    const known = this.#options.ledger.idOf(fingerprint)
    if (known) relisted.confirm(known)
    const id = known ?? relisted.match(draft)
    if (id === undefined) return withFormerKeys(this.#admit(draft), this.#options.ledger)
    if (id === fingerprint) return draft
    // Nodes of the earlier version know the report only by its first fingerprint.
    const renamed = { ...draft, fingerprint: firstFingerprintOf(id), lineage: { fingerprint } }
    return known ? renamed : { ...renamed, repeats: id }
  }

  /**
   * This node's drafts of an event that another node has read. They take the sender's ids, so that
   * the nodes agree while they run different versions.
   *
   * @param sent The sender's reports, which must be valid.
   */
  reconcile(event: unknown, sent: Draft[]): Draft[] {
    const [first] = sent
    const { ledger, generators } = this.#options
    const generator = first && generators.get(first.source)
    if (!generator) return sent
    const { source, receivedAt } = first
    const drafts = reconcile(sent, draftsOrNone(generator, event, receivedAt))
    const outdated = drafts
      .filter(({ lineage }) => lineage?.outdated)
      .map((each) => each.fingerprint)
    if (outdated.length > 0) {
      const earlier = this.#stranded.get(source) ?? []
      const ongoing = earlier.filter((id) => ledger.get(id)?.report.state === 'ongoing')
      this.#stranded.set(source, ongoing.concat(outdated))
    }
    return drafts.map((draft) => (draft.lineage?.outdated ? draft : this.#admit(draft)))
  }

  #planSource(source: string, held: Held[]): Arrival[] {
    const { ledger, generators, records, eventOf } = this.#options
    const generator = generators.get(source)
    if (!generator) return []
    const remake = (some: Held[]): Regenerated[] =>
      eventsOf(some, ({ attachment }) => eventOf(attachment)).map((each) =>
        regenerate(each, (event, receivedAt) => generator.drafts(event, receivedAt)),
      )
    const saved = this.#unsaved.get(source) ?? (records.get(source) as Edition | undefined)
    const code = digest(generator.code)
    // The code's text misses a change in a function that it calls, or in an option. A sample shows those.
    const isCurrent =
      saved?.code === code && remake(sampleOf(held)).every((each) => rewritesOf(each).length === 0)
    const events = isCurrent ? [] : remake(held)
    const isUpgrade = saved?.code !== code || events.some(hasChanged)
    const upgradedUpTo = isUpgrade ? (held.at(-1)?.attachment.seq ?? 0) : saved.upgradedUpTo
    this.#unsaved.delete(source)
    if (held.length === 0) this.#unsaved.set(source, { code, upgradedUpTo })
    else if (isUpgrade || !records.get(source)) records.set(source, { code, upgradedUpTo })

    const rewrites = events.flatMap(rewritesOf)
    const stranded = held
      .filter(({ report }) => report.state === 'ongoing')
      .filter(
        ({ report, attachment }) => attachment.seq <= upgradedUpTo || report.lineage?.outdated,
      )
      .map(({ report }) => report.id)
    this.#relisted.delete(source)
    this.#stranded.delete(source)
    if (held.length > 0) this.#relisted.set(source, new Relisted(ledger, held, upgradedUpTo))
    if (stranded.length > 0) this.#stranded.set(source, stranded)
    const additions = isUpgrade ? additionsOf(events, ledger) : []
    const arrival = { event: undefined, drafts: [], rewrites, history: false, more: false }
    return rewrites.length > 0 ? [arrival, ...additions] : additions
  }

  /** Saves a source's edition with its first report, and lets a lifting reach a stranded warning. */
  #admit(draft: Draft): Draft {
    const { source } = draft
    const edition = this.#unsaved.get(source)
    if (edition && this.#unsaved.delete(source)) this.#options.records.set(source, edition)
    const stranded = this.#stranded.get(source)
    return stranded ? reachStranded(draft, stranded, this.#options.ledger) : draft
  }
}

function sampleOf(held: Held[]): Held[] {
  const step = Math.ceil(held.length / SAMPLE.older)
  return held.filter(
    ({ report }, index) =>
      report.state === 'ongoing' || index >= held.length - SAMPLE.newest || index % step === 0,
  )
}

/** Another version's event may be one that this generator cannot read. */
function draftsOrNone(generator: ReportGenerator, event: unknown, receivedAt: number): Draft[] {
  try {
    return generator.drafts(event, receivedAt)
  } catch {
    return []
  }
}
