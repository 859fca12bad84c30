import type { AssociationRule, Origin } from '../association.ts'
import { isCancellation } from '../report.ts'
import { parseTime } from '../time.ts'
import { appended, NONE, type Family, type Pair, type Site } from './nodes.ts'
import { bestLocated, leadersOf } from './standing.ts'

/** The sites of one catalog in one slot of time. A catalog's own events are never compared. */
interface Bucket {
  catalog: string
  sites: Site[]
}

/** With narrower slots, most quakes would have one to themselves, which costs memory. */
const WINDOWS_PER_SLOT = 8

/** Finds the families whose hypocentres may be the same quake. */
export class SiteIndex {
  readonly #rule: AssociationRule
  readonly #slots = new Map<number, Bucket[]>()

  constructor(rule: AssociationRule) {
    this.#rule = rule
  }

  /** Files a family under its best current hypocentre. Returns whether that changed. */
  update(family: Family): boolean {
    if (!family.lastLocated) return false
    const leaders = leadersOf(family)
    const live = bestLocated(leaders)
    const { id: reportId, status = 'actual', hypocenter } = live ?? family.lastLocated.report
    const withdrawn = !live && leaders.some(isCancellation)
    if (
      !hypocenter ||
      (family.site?.reportId === reportId && family.site.withdrawn === withdrawn)
    ) {
      return false
    }

    const timeMs = parseTime(hypocenter.time)
    const hash = hashOf(reportId)
    const site = {
      family,
      reportId,
      hash,
      status,
      hypocenter,
      timeMs,
      origin: undefined,
      withdrawn,
    }
    const bucket = this.#bucketOf(site)
    const place = family.site ? bucket.sites.lastIndexOf(family.site) : -1
    if (place >= 0) {
      bucket.sites[place] = site
    } else {
      bucket.sites = appended(bucket.sites, site)
      this.remove(family)
    }
    family.site = site
    return true
  }

  remove(family: Family): void {
    const { site } = family
    if (!site) return
    family.site = undefined
    const { sites } = this.#bucketOf(site)
    sites.splice(sites.lastIndexOf(site), 1)
    if (sites.length > 0) return
    const slot = this.#slotAt(site.timeMs)
    const others = this.#slots.get(slot)?.filter((bucket) => bucket.sites !== sites)
    if (others?.length) this.#slots.set(slot, others)
    else this.#slots.delete(slot)
  }

  /** The sites within the rule's window of a site, of all but the given catalogs. */
  neighboursOf({ timeMs }: Site, catalogs: readonly string[]): Site[] {
    const { windowMs } = this.#rule
    let neighbours: Site[] = NONE
    const first = this.#slotAt(timeMs - windowMs)
    const last = this.#slotAt(timeMs + windowMs)
    for (let slot = first; slot <= last; slot++) {
      for (const { catalog, sites } of this.#slots.get(slot) ?? NONE) {
        if (catalogs.includes(catalog)) continue
        for (const site of sites) {
          if (Math.abs(site.timeMs - timeMs) <= windowMs) neighbours = appended(neighbours, site)
        }
      }
    }
    return neighbours
  }

  /** Whether the rule allows a family no pair at all. */
  isIsolated({ site, catalogs }: Family): boolean {
    return !site || !this.neighboursOf(site, catalogs).some((other) => this.pair(site, other))
  }

  /** Two neighbours as a pair, if the rule allows it. */
  pair(one: Site, other: Site): Pair | undefined {
    if (one.status !== other.status) return undefined
    // Always asked the same way round, so that a lopsided rule cannot make arrival order matter.
    const inOrder = one.hash === other.hash ? one.reportId < other.reportId : one.hash < other.hash
    const a = inOrder ? one : other
    const b = inOrder ? other : one
    const cost = this.#rule.cost(originOf(a), originOf(b))
    return cost === undefined || Number.isNaN(cost) ? undefined : { a, b, cost }
  }

  /** Returns the bucket for a site's catalog and time slot, creating it if needed. */
  #bucketOf(site: Site): Bucket {
    const { catalog } = site.hypocenter
    const slot = this.#slotAt(site.timeMs)
    const buckets = this.#slots.get(slot) ?? []
    let bucket = buckets.find((each) => each.catalog === catalog)
    if (!bucket) this.#slots.set(slot, appended(buckets, (bucket = { catalog, sites: [] })))
    return bucket
  }

  #slotAt(timeMs: number): number {
    return Math.floor(timeMs / Math.max(WINDOWS_PER_SLOT * this.#rule.windowMs, 1))
  }
}

function originOf(site: Site): Origin {
  if (site.origin) return site.origin
  const { catalog, time, lat, lon, depthKm, magnitude } = site.hypocenter
  return (site.origin = { catalog, time, lat, lon, depthKm, magnitude, timeMs: site.timeMs })
}

/** FNV-1a. */
function hashOf(id: string): number {
  let hash = 0x811c9dc5
  for (let index = 0; index < id.length; index++) {
    hash = Math.imul(hash ^ id.charCodeAt(index), 0x01000193)
  }
  return hash
}
