import { byId } from './reports.js'

/** What a listener can know: the groups, built from published changes alone. */
export class Mirror {
  #reports = new Map()
  #outlines = new Map()

  apply(change) {
    // A copy, or a change that the ledger altered after publishing it would go unnoticed.
    const {
      type,
      kind,
      group,
      report,
      unitId,
      previous,
      forgotten = [],
    } = JSON.parse(JSON.stringify(change))
    if (type === 'report') {
      const held = this.#reports.get(report.id)?.report
      const before = held?.state
      if (previous !== before || JSON.stringify(report) === JSON.stringify(held)) {
        throw new Error(`${report.id} was ${before}, yet goes from ${previous} to ${report.state}`)
      }
      this.#reports.set(report.id, { report, unitId })
    } else if (kind === 'removed') {
      this.#outlines.delete(group.id)
      for (const { id } of group.units.flatMap((unit) => this.#reportsOf(unit))) {
        this.#reports.delete(id)
      }
    } else if (type === 'group') {
      for (const alias of group.aliases) this.#outlines.delete(alias)
      this.#outlines.set(group.id, group)
      for (const id of forgotten) this.#reports.delete(id)
    }
  }

  get groups() {
    return inIdOrder(
      [...this.#outlines.values()].map((group) => ({
        ...group,
        units: group.units.map((unit) => ({ ...unit, reports: this.#reportsOf(unit) })),
      })),
    )
  }

  #reportsOf({ id, aliases }) {
    return [...this.#reports.values()]
      .filter(({ unitId }) => unitId === id || aliases.includes(unitId))
      .map(({ report }) => report)
  }
}

export function inIdOrder(groups) {
  const sorted = (unit) => ({ ...unit, reports: unit.reports.toSorted(byId) })
  const plain = JSON.parse(JSON.stringify(groups))
  return plain.map((group) => ({ ...group, units: group.units.map(sorted) })).sort(byId)
}
