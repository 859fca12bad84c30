import type { Group, UnitOutline } from '../../machines/group.ts'
import { joinMeasures } from '../../machines/notice/measures.ts'
import { jointState, type GroupRecord, type UnitRecord } from '../../machines/notice/record.ts'
import type { RecordSpace } from '../store/records.ts'

const PREFIX = 'notice '

/** What all rules have told, stored under `notice UNIT RULE` and found by unit. */
export class NoticeRecords {
  readonly #records: RecordSpace
  /** By unit id, the ids of the rules that have a record on it. */
  readonly #followers = new Map<string, Set<string>>()

  constructor(records: RecordSpace) {
    this.#records = records
    for (const [key] of records.entries()) {
      if (!key.startsWith(PREFIX)) continue
      const [, unit = '', rule = ''] = key.split(' ')
      this.#follow(unit, rule)
    }
  }

  /** The units that any rule has a record on. */
  units(): string[] {
    return [...this.#followers.keys()]
  }

  /** The rules that have told something of a group, and so may owe its ending. */
  followersOf({ units }: Group): string[] {
    return idsOf(units).flatMap((id) => [...(this.#followers.get(id) ?? [])])
  }

  /** A copy of a rule's records on a group, with those of merged units joined. */
  read(rule: string, { units }: Group): GroupRecord {
    const found: GroupRecord = new Map()
    for (const { id, aliases } of units) {
      if (aliases.length === 0 && !this.#followers.get(id)?.has(rule)) continue
      const parts = [id, ...aliases].flatMap((each) => this.#get(each, rule) ?? [])
      if (parts.length > 0) found.set(id, join(parts))
    }
    return found
  }

  write(rule: string, { units }: Group, records: GroupRecord): void {
    if (records.size === 0) return
    for (const { id, aliases } of units) {
      const record = records.get(id)
      if (!record) continue
      for (const alias of aliases) this.#delete(alias, rule)
      const stored = this.#get(id, rule)
      if (stored && JSON.stringify(record) === JSON.stringify(stored)) continue
      this.#records.set(keyOf(id, rule), record)
      this.#follow(id, rule)
    }
  }

  forget(units: readonly UnitOutline[]): void {
    for (const id of idsOf(units)) {
      for (const rule of this.#followers.get(id) ?? []) this.#delete(id, rule)
    }
  }

  #get(unit: string, rule: string): UnitRecord | undefined {
    if (!this.#followers.get(unit)?.has(rule)) return undefined
    return this.#records.get(keyOf(unit, rule)) as UnitRecord | undefined
  }

  #follow(unit: string, rule: string): void {
    this.#followers.set(unit, (this.#followers.get(unit) ?? new Set()).add(rule))
  }

  #delete(unit: string, rule: string): void {
    const rules = this.#followers.get(unit)
    if (!rules?.delete(rule)) return
    this.#records.set(keyOf(unit, rule), undefined)
    if (rules.size === 0) this.#followers.delete(unit)
  }
}

export function idsOf(units: readonly UnitOutline[]): string[] {
  return units.flatMap(({ id, aliases }) => [id, ...aliases])
}

function keyOf(unit: string, rule: string): string {
  return `${PREFIX}${unit} ${rule}`
}

function join(parts: UnitRecord[]): UnitRecord {
  const occurrences = parts.flatMap(({ occurrence }) => occurrence ?? [])
  const [first] = occurrences
  return {
    sent: parts.reduce((sum, { sent }) => sum + sent, 0),
    warnings: parts.flatMap(({ warnings }) => warnings.map((notice) => ({ ...notice }))),
    versions: parts.find(({ versions }) => versions)?.versions,
    occurrence: first && {
      ...first,
      state: jointState(occurrences),
      measures: joinMeasures(occurrences.map(({ measures }) => measures)),
    },
  }
}
