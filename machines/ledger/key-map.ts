import type { Report, UnitKey } from '../report.ts'
import { NONE } from './nodes.ts'

/** Values by a key's type and one of its ids. Each status has its own, so drills never meet actual reports. */
export class KeyMap<Value> {
  readonly #statuses: Record<NonNullable<Report['status']>, Map<string, Map<string, Value>>> = {
    actual: new Map(),
    drill: new Map(),
    test: new Map(),
  }

  /** The values under a key's id and aliases, each once. */
  find(report: Report, key: UnitKey): readonly Value[] {
    const ids = this.#typesOf(report).get(key.type)
    if (!ids) return NONE
    if (!key.aliases) {
      const value = ids.get(key.id)
      return value === undefined ? NONE : [value]
    }
    return [...new Set(idsOf(key).map((id) => ids.get(id)))].filter((value) => value !== undefined)
  }

  /** Sets the value under a key's id and each of its aliases. */
  set(report: Report, key: UnitKey, value: Value): void {
    const types = this.#typesOf(report)
    let ids = types.get(key.type)
    if (!ids) types.set(key.type, (ids = new Map()))
    ids.set(key.id, value)
    for (const alias of key.aliases ?? NONE) ids.set(alias, value)
  }

  delete(report: Report, key: UnitKey): void {
    const types = this.#typesOf(report)
    const ids = types.get(key.type)
    for (const id of idsOf(key)) ids?.delete(id)
    if (ids?.size === 0) types.delete(key.type)
  }

  #typesOf(report: Report): Map<string, Map<string, Value>> {
    return this.#statuses[report.status ?? 'actual']
  }
}

function idsOf({ id, aliases }: UnitKey): string[] {
  return aliases ? [id, ...aliases] : [id]
}
