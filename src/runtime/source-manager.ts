import type { Arrival, LedgerUpdate } from '../../actors/batch.ts'
import type { Clock } from '../../actors/clock.ts'
import type { SourceStatus, Tap } from '../../actors/source-actor.ts'
import type { SourceCommand } from '../../actors/source-pool.ts'
import type { Supervisor } from '../../actors/supervisor.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import type { ClusterMember } from '../cluster/member.ts'
import type { Places } from '../places/index.ts'
import type { SourceChange } from '../query/change.ts'
import type { Upgrades } from '../reports/upgrade/upgrades.ts'
import type { ErrorChannel } from './error-channel.ts'
import type { Generators } from './generators.ts'
import { GoneSources } from './gone-sources.ts'
import type { KeyTypeRegistry } from './key-types.ts'
import type { ReportFlow } from './report-flow.ts'
import { describeSource } from './source-spec.ts'

export interface SourceManagerParts {
  clock: Clock
  supervisor: Supervisor
  flow: ReportFlow
  /** In a cluster, it stands between the sources and the flow. */
  member: ClusterMember | undefined
  generators: Generators
  upgrades: Upgrades
  keyTypes: KeyTypeRegistry
  places: Places
  errors: ErrorChannel
  tap: ((source: string) => Tap | undefined) | undefined
  publish: (change: SourceChange) => void
}

/** Adds each source to the parts that must know of it, removes it from them, and lists them all. */
export class SourceManager {
  readonly #parts: SourceManagerParts
  readonly #gone: GoneSources

  constructor(parts: SourceManagerParts) {
    this.#parts = parts
    // Taking a source out of a runtime is deliberate. Losing its last node in a cluster is not.
    this.#gone = new GoneSources(parts.clock, parts.member ? 'disconnected' : 'stopped')
  }

  statuses(): SourceStatus[] {
    const { member, supervisor } = this.#parts
    return this.#gone.addTo((member ?? supervisor.sources).statuses())
  }

  add(source: Source): void {
    const { clock, supervisor, flow, member, generators, upgrades } = this.#parts
    const { keyTypes, places, errors, tap } = this.#parts
    const { id, extension, options } = source
    // An extension's own code may throw, so it runs before anything is changed.
    const spec = describeSource(source, (text) => errors.redact(text))
    const schemes = extension.areaSchemes?.(options) ?? []
    supervisor.sources.add({
      ...spec,
      generate: (event): Arrival['drafts'] =>
        generators.generate(id, event, clock.now()).map((draft) => upgrades.identify(draft)),
      sink: member ?? flow.intake,
      checkpoint: (member ?? flow.records).checkpoint(id),
      places: () => places.names().flatMap((name) => places.get(name) ?? []),
      tap: tap?.(id),
    })
    generators.add(source)
    places.setSchemes(id, schemes)
    member?.noteAdded()
    this.#gone.release(id)
    const changedKeyTypes = keyTypes.add(source)
    if (!supervisor.isRunning) return
    for (const keyType of changedKeyTypes) supervisor.send({ type: 'reassess', keyType })
    this.upgradeReports([id])
  }

  remove(id: string): void {
    const { supervisor, flow, member, generators, upgrades, places } = this.#parts
    flow.intake.flush()
    const last = supervisor.sources.remove(id)
    generators.remove(id)
    upgrades.release(id)
    flow.records.releaseCheckpoint(id)
    places.setSchemes(id, [])
    member?.noteRemoved(id)
    const elsewhere = member?.statuses().find((status) => status.id === id)
    if (elsewhere) this.publish(elsewhere)
    else this.unlist(last)
  }

  command(id: string, command: SourceCommand): void {
    const { member, supervisor } = this.#parts
    const target = member ?? supervisor.sources
    target.command(id, command)
  }

  /** Brings the held reports of these sources, or of all, up to their extensions' present version. */
  upgradeReports(sources?: Iterable<string>): void {
    const { upgrades, flow } = this.#parts
    const arrivals = upgrades.plan(sources)
    if (arrivals.length === 0) return
    void flow.intake.push('upgrade', arrivals)
    flow.intake.flush()
  }

  publish(status: SourceStatus): void {
    this.#parts.publish({ type: 'source', ...status })
  }

  /** A source that nobody has any more stays listed while some report of it is ongoing. */
  unlist(last: SourceStatus): void {
    this.#parts.publish({
      type: 'source',
      ...(this.#gone.keep(last) ?? { ...last, removed: true }),
    })
  }

  /** Takes a durable update, and returns the removals of gone sources that it brings about. */
  note(update: LedgerUpdate): SourceChange[] {
    return this.#gone.note(update).map((status) => ({ type: 'source', ...status, removed: true }))
  }
}
