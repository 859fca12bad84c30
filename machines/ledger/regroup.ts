import { compareText } from '../revision-order.ts'
import type { Family, Pair } from './nodes.ts'
import type { SiteIndex } from './site-index.ts'

/** Families that belong together, and the pairs that say so. */
export interface Part {
  families: Family[]
  joins: Pair[]
}

/**
 * Joins families by hypocentre, cheapest pair first, unless a catalog would appear twice.
 *
 * The result is that of a pass over the whole ledger, but only the groups around `seeds` are
 * looked at. Groups next door take part with the joins that they already have. If none of them
 * accepts a pair from inside, the change cannot reach further; one that does is drawn in, and
 * the pass begins again. `seeds` must be whole groups.
 */
export function regroup(seeds: Family[], sites: SiteIndex): Part[] {
  const region = new Set<Family>()
  const pairs: Pair[] = []
  let drawnIn = seeds
  for (;;) {
    for (const family of drawnIn) {
      for (const pair of sites.pairsOf(family)) {
        if (!region.has(pair.a.family) && !region.has(pair.b.family)) pairs.push(pair)
      }
      region.add(family)
    }
    if (pairs.length === 0) return seeds.map((family) => ({ families: [family], joins: [] }))
    const outcome = joinCheapestFirst(region, pairs)
    if ('parts' in outcome) return outcome.parts
    drawnIn = outcome.reached.group?.families ?? [outcome.reached]
  }
}

function joinCheapestFirst(
  region: Set<Family>,
  pairs: Pair[],
): { parts: Part[] } | { reached: Family } {
  const outsideEnd = ({ a, b }: Pair): Family | undefined =>
    !region.has(a.family) ? a.family : !region.has(b.family) ? b.family : undefined
  const nextDoor = new Set(pairs.map((pair) => outsideEnd(pair)?.group))
  const ordered = pairs.concat([...nextDoor].flatMap((group) => group?.joins ?? []))

  const parts = new Map<Family, Part>()
  const partOf = (family: Family): Part => parts.get(family) ?? { families: [family], joins: [] }
  for (const pair of ordered.sort(comparePairs)) {
    const [one, other] = [partOf(pair.a.family), partOf(pair.b.family)]
    if (shareCatalog(one, other)) continue
    const outside = outsideEnd(pair)
    if (outside && (region.has(pair.a.family) || region.has(pair.b.family))) {
      return { reached: outside }
    }
    const joined = {
      families: one.families.concat(other.families),
      joins: one.joins.concat(other.joins, pair),
    }
    for (const family of joined.families) parts.set(family, joined)
  }
  return { parts: [...new Set([...region].map(partOf))] }
}

/** Also true of a part and itself. */
function shareCatalog(one: Part, other: Part): boolean {
  return one.families.some(({ catalogs }) =>
    other.families.some((family) => family.catalogs.some((name) => catalogs.includes(name))),
  )
}

/** Withdrawn events choose last, and so yield their place to live ones. */
function comparePairs(x: Pair, y: Pair): number {
  return (
    Number(x.a.withdrawn || x.b.withdrawn) - Number(y.a.withdrawn || y.b.withdrawn) ||
    x.cost - y.cost ||
    compareText(x.a.reportId, y.a.reportId) ||
    compareText(x.b.reportId, y.b.reportId)
  )
}
