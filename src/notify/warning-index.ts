import { areaIdOf, type Coverage } from '../../machines/area.ts'
import { wasWarning, type Situation } from '../../machines/notice/situation.ts'
import type { HeldReport } from '../../machines/report.ts'

/** Finds the other groups that bear on a warning: those of its matter, and its earlier issues. */
export class WarningIndex {
  readonly #listed = new Map<string, { situation: Situation; keys: Set<string> }>()
  readonly #byKey = new Map<string, Set<Situation>>()
  readonly #signatures = new WeakMap<HeldReport, string>()

  /** Lists a group under the warnings that it has or had. Returns the matters that this touches. */
  update(situation: Situation): string[] {
    const { id, aliases } = situation.group
    const before = [id, ...aliases].flatMap((each) => this.remove(each))
    const keys = new Set(situation.warnings.map(({ matter }) => `matter ${matter}`))
    for (const coverage of situation.coverages) {
      if (coverage.area && wasWarning(coverage)) keys.add(this.#issueKey(coverage))
    }
    if (keys.size > 0) this.#listed.set(id, { situation, keys })
    for (const key of keys) this.#byKey.set(key, (this.#byKey.get(key) ?? new Set()).add(situation))
    return [...before, ...situation.warnings.map(({ matter }) => matter)]
  }

  /** Returns the matters that the group had in force. */
  remove(groupId: string): string[] {
    const entry = this.#listed.get(groupId)
    if (!entry) return []
    this.#listed.delete(groupId)
    for (const key of entry.keys) {
      const situations = this.#byKey.get(key)
      situations?.delete(entry.situation)
      if (situations?.size === 0) this.#byKey.delete(key)
    }
    return entry.situation.warnings.map(({ matter }) => matter)
  }

  /** The other groups that have a matter in force. */
  inForce(matter: string, { group }: Situation): Situation[] {
    return this.#others(`matter ${matter}`, group.id)
  }

  /** The other groups with a warning from the same sender, of the same matter, for the same areas. */
  sameIssue(coverage: Coverage, { group }: Situation): Situation[] {
    return coverage.area ? this.#others(this.#issueKey(coverage), group.id) : []
  }

  #others(key: string, groupId: string): Situation[] {
    return [...(this.#byKey.get(key) ?? [])].filter(({ group }) => group.id !== groupId)
  }

  /** Two storms over one county have different polygons, so shapes count as well as codes. */
  #issueKey({ report, matter }: Coverage): string {
    let signature = this.#signatures.get(report)
    if (signature === undefined) {
      const { authority, status = 'actual', eventNumber, geometry, areas = [] } = report
      const shapes = [geometry, ...areas.map((area) => area.geometry)].flatMap((shape) =>
        shape ? areaIdOf({ name: '', geometry: shape }) : [],
      )
      signature = JSON.stringify([
        authority,
        status,
        eventNumber,
        [...areas.map(areaIdOf), ...shapes].sort(),
      ])
      this.#signatures.set(report, signature)
    }
    return `issue ${matter} ${signature}`
  }
}
