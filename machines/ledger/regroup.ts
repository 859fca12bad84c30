import TinyQueue from 'tinyqueue'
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
 * looked at. Any other group forms just as it did before, until it accepts a pair from one of
 * those. Then it is drawn in: its cheaper joins stand, and the dearer ones are decided anew.
 * `seeds` must be whole groups.
 */
export function regroup(seeds: Family[], sites: SiteIndex): Part[] {
  const parts = new Map(seeds.map((family) => [family, alone(family)]))
  const queue = new TinyQueue<Pair>([], comparePairs)
  const partAt = (family: Family, pair: Pair): Part => parts.get(family) ?? partBefore(family, pair)
  const isOpen = (pair: Pair): boolean =>
    !shareCatalog(partAt(pair.a.family, pair), partAt(pair.b.family, pair))

  const offerPairs = (families: Family[], after?: Pair): void => {
    for (const family of families) {
      for (const pair of sites.pairsOf(family)) {
        if ((!after || comparePairs(pair, after) > 0) && isOpen(pair)) queue.push(pair)
      }
    }
  }
  const settle = (part: Part): void => part.families.forEach((family) => parts.set(family, part))

  offerPairs(seeds)
  for (let pair = queue.pop(); pair; pair = queue.pop()) {
    if (!isOpen(pair)) continue
    const outsider = [pair.a.family, pair.b.family].find((family) => !parts.has(family))
    const drawnIn = outsider?.group?.families ?? []
    for (const family of drawnIn) if (!parts.has(family)) settle(partBefore(family, pair))

    const [one, other] = [partAt(pair.a.family, pair), partAt(pair.b.family, pair)]
    settle({
      families: one.families.concat(other.families),
      joins: one.joins.concat(other.joins, pair),
    })
    offerPairs(drawnIn, pair)
  }
  return [...new Set(parts.values())]
}

function alone(family: Family): Part {
  return { families: [family], joins: [] }
}

/** As much of a family's group as had come together when it was `pair`'s turn. */
function partBefore(family: Family, pair: Pair): Part {
  const part = alone(family)
  for (const member of part.families) {
    for (const join of family.group?.joins ?? []) {
      const { a, b } = join
      const partner = a.family === member ? b.family : b.family === member ? a.family : undefined
      if (!partner || part.families.includes(partner) || comparePairs(join, pair) > 0) continue
      part.families.push(partner)
      part.joins.push(join)
    }
  }
  return part
}

/** Also true of a part and itself. */
function shareCatalog(one: Part, other: Part): boolean {
  return one.families.some(({ catalogs }) =>
    other.families.some((family) => family.catalogs.some((name) => catalogs.includes(name))),
  )
}

/**
 * Withdrawn events choose last, and so yield their place to live ones. Equal costs go by lot: in
 * the order of ids, one more of many like events would make all the later ones change partners.
 */
function comparePairs(x: Pair, y: Pair): number {
  return (
    Number(x.a.withdrawn || x.b.withdrawn) - Number(y.a.withdrawn || y.b.withdrawn) ||
    x.cost - y.cost ||
    (x.a.lot ^ x.b.lot) - (y.a.lot ^ y.b.lot) ||
    compareText(x.a.reportId, y.a.reportId) ||
    compareText(x.b.reportId, y.b.reportId)
  )
}
