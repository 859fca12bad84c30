import type { Json } from '../../../machines/report.ts'
import type { NodeParts } from '../member.ts'
import type { RecordSpace } from '../../store/records.ts'
import { NOTIFY, roleOf, type Position } from '../nats/format.ts'

/** A role's present term. */
export type Holder = {
  term: string
  /** Absent when the role was given up. */
  node?: string
  /** Some node should have the role. */
  expected?: boolean
  /** The sequence number of the claim. */
  since: number
  /** How many writes of the term have counted. */
  writes: number
}

/**
 * All but the ledger that follows from the stream. It is among the node's records, so a store
 * commits it together with the reports, and the two never disagree on how far the node has read.
 */
export class SharedState {
  readonly #parts: Pick<NodeParts, 'records' | 'sources'>
  readonly #records: RecordSpace

  constructor(parts: Pick<NodeParts, 'records' | 'sources'>) {
    this.#parts = parts
    this.#records = parts.records.space('cluster')
  }

  /** The last message that was applied. */
  get position(): Position | undefined {
    return this.#records.get('position') as Position | undefined
  }

  set position(position: Position | undefined) {
    this.#records.set('position', position)
  }

  holder(role: string): Holder | undefined {
    return this.#records.get(`holder ${role}`) as Holder | undefined
  }

  /** By role. */
  holders(): Map<string, Holder> {
    return this.#under('holder ') as Map<string, Holder>
  }

  setHolder(role: string, holder: Holder): void {
    this.#records.set(`holder ${role}`, holder)
  }

  /** Whether someone has told the source to stop. */
  isStopped(source: string): boolean {
    return this.#records.get(`stopped ${source}`) === true
  }

  setStopped(source: string, stopped: boolean): void {
    this.#records.set(`stopped ${source}`, stopped || undefined)
  }

  /** The sources that are part of the way through a message, and when each last wrote. */
  reading(): Map<string, number> {
    return this.#under('reading ') as Map<string, number>
  }

  isReading(source: string): boolean {
    return this.#records.get(`reading ${source}`) !== undefined
  }

  setReading(source: string, at: number | undefined): void {
    this.#records.set(`reading ${source}`, at)
  }

  /** A copy of a source's checkpoint, or of what was told and the outbox. */
  recordsOf(role: string): Map<string, Json> {
    return this.#under(recordKey(role, ''))
  }

  setRecord(role: string, key: string, value: Json | undefined): void {
    this.#records.set(recordKey(role, key), value)
  }

  /** For a snapshot. */
  entries(): [string, Json][] {
    return [...this.#records.entries()].filter(([key]) => key !== 'position')
  }

  /** What this node brings to an empty stream: what it had from the last one, or from running alone. */
  initialRecords(): [string, Json][] {
    if (this.position) return this.entries().filter(([key]) => !key.startsWith('holder '))
    const roles = [NOTIFY, ...this.#parts.sources.statuses().map(({ id }) => roleOf(id))]
    return roles.flatMap((role) =>
      [...this.#parts.records.space(role).entries()].map(([key, value]): [string, Json] => [
        recordKey(role, key),
        value,
      ]),
    )
  }

  replace(entries: [string, Json][], position: Position): void {
    for (const [key] of this.entries()) this.#records.set(key, undefined)
    for (const [key, value] of entries) this.#records.set(key, value)
    this.position = position
  }

  #under(prefix: string): Map<string, Json> {
    const found = new Map<string, Json>()
    for (const [key, value] of this.#records.entries()) {
      if (key.startsWith(prefix)) found.set(key.slice(prefix.length), value)
    }
    return found
  }
}

/** No source id has a slash in it. */
function recordKey(role: string, key: string): string {
  return `record ${role}/${key}`
}
