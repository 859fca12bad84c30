import type { AssociationRule } from '../association.ts'
import { isCancellation } from '../report.ts'
import { compareAccuracy } from '../summary.ts'
import type { Entry, Family, Pair, Site } from './nodes.ts'

/** Finds the families whose hypocentres may be the same quake, by catalog and slot of time. */
export class SiteIndex {
  readonly #rule: AssociationRule
  readonly #catalogs = new Map<string, Map<number, Site[]>>()

  constructor(rule: AssociationRule) {
    this.#rule = rule
  }

  /** Files a family under its best current hypocentre. Returns whether that changed. */
  update(family: Family): boolean {
    const live = bestLive(family)
    const report = (live ?? family.lastLocated)?.report
    if (!report?.hypocenter) return false
    const withdrawn = !live && family.standing.some((entry) => isCancellation(entry.report))
    if (family.site?.reportId === report.id && family.site.withdrawn === withdrawn) return false

    this.remove(family)
    const { catalog, time, lat, lon, depthKm, magnitude } = report.hypocenter
    const origin = { catalog, time, lat, lon, depthKm, magnitude, timeMs: Date.parse(time) }
    const site = {
      family,
      reportId: report.id,
      status: report.status ?? 'actual',
      origin,
      withdrawn,
    }
    const slots = this.#catalogs.get(catalog) ?? new Map<number, Site[]>()
    const slot = slots.get(this.#slotOf(site))
    if (slot) slot.push(site)
    else this.#catalogs.set(catalog, slots.set(this.#slotOf(site), [site]))
    family.site = site
    return true
  }

  remove(family: Family): void {
    const { site } = family
    const slots = site && this.#catalogs.get(site.origin.catalog)
    const slot = site && slots?.get(this.#slotOf(site))
    if (!site || !slots || !slot) return
    family.site = undefined
    slot.splice(slot.lastIndexOf(site), 1)
    if (slot.length === 0) slots.delete(this.#slotOf(site))
    if (slots.size === 0) this.#catalogs.delete(site.origin.catalog)
  }

  /** The pairs that the rule allows between a family and those of other catalogs. */
  pairsOf({ site, catalogs }: Family): Pair[] {
    const pairs: Pair[] = []
    if (!site) return pairs
    const middle = this.#slotOf(site)
    for (const [catalog, slots] of this.#catalogs) {
      if (catalogs.includes(catalog)) continue
      for (let slot = middle - 1; slot <= middle + 1; slot++) {
        for (const other of slots.get(slot) ?? []) {
          const pair = this.#pair(site, other)
          if (pair) pairs.push(pair)
        }
      }
    }
    return pairs
  }

  #pair(one: Site, other: Site): Pair | undefined {
    if (one.status !== other.status) return undefined
    if (Math.abs(one.origin.timeMs - other.origin.timeMs) > this.#rule.windowMs) return undefined
    // Always asked the same way round, so that a lopsided rule cannot make arrival order matter.
    const [a, b] = one.reportId < other.reportId ? [one, other] : [other, one]
    const cost = this.#rule.cost(a.origin, b.origin)
    return cost === undefined || Number.isNaN(cost) ? undefined : { a, b, cost }
  }

  #slotOf(site: Site): number {
    return Math.floor(site.origin.timeMs / (this.#rule.windowMs || 1))
  }
}

/** Expired reports count, so that groups do not come apart merely because time has passed. */
function bestLive(family: Family): Entry | undefined {
  let best: Entry | undefined
  for (const entry of family.standing) {
    if (!entry.report.hypocenter || isCancellation(entry.report)) continue
    if (!best || compareAccuracy(entry.report, best.report) > 0) best = entry
  }
  return best
}
