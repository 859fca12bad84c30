import TinyQueue from 'tinyqueue'
import { compareText } from '../revision-order.ts'
import { gather, type Family, type Pair } from './nodes.ts'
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
  const parts = new Map<Family, Part>()
  const queue = new TinyQueue<Pair>([], comparePairs)
  const partAt = (family: Family, pair: Pair): Part => parts.get(family) ?? partBefore(family, pair)
  const offerPairs = (family: Family, after?: Pair): void => {
    if (!family.site) return
    const catalogs = gather(parts.get(family)?.families ?? [], (member) => member.catalogs)
    for (const other of sites.neighboursOf(family.site, catalogs)) {
      // In a crowd nearly all are taken before their pair's turn, and are best not queued.
      const rival = parts.has(other.family) ? undefined : joinWith(other.family, catalogs)
      if (isBefore(rival, after)) continue
      const pair = sites.pair(family.site, other)
      if (pair && !isBefore(pair, after) && !isBefore(rival, pair)) queue.push(pair)
    }
  }
  const settle = (part: Part): void => part.families.forEach((family) => parts.set(family, part))

  for (const family of seeds) settle(alone(family))
  for (const family of seeds) offerPairs(family)
  for (let pair = queue.pop(); pair; pair = queue.pop()) {
    const [one, other] = [partAt(pair.a.family, pair), partAt(pair.b.family, pair)]
    if (shareCatalog(one, other)) continue

    const outsider = [pair.a.family, pair.b.family].find((family) => !parts.has(family))
    const drawnIn = outsider?.group?.families ?? []
    for (const family of drawnIn) if (!parts.has(family)) settle(partBefore(family, pair))
    settle({
      families: one.families.concat(other.families),
      joins: one.joins.concat(other.joins, pair),
    })
    for (const family of drawnIn) offerPairs(family, pair)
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
      const partner = partnerIn(join, member)
      if (!partner || part.families.includes(partner) || !isBefore(join, pair)) continue
      part.families.push(partner)
      part.joins.push(join)
    }
  }
  return part
}

/** The join, if any, that ties a family directly to an event of one of the catalogs. */
function joinWith(family: Family, catalogs: readonly string[]): Pair | undefined {
  for (const join of family.group?.joins ?? []) {
    const catalog = partnerIn(join, family)?.catalogs[0]
    if (catalog !== undefined && catalogs.includes(catalog)) return join
  }
  return undefined
}

function partnerIn({ a, b }: Pair, family: Family): Family | undefined {
  return a.family === family ? b.family : b.family === family ? a.family : undefined
}

function isBefore(x: Pair | undefined, y: Pair | undefined): boolean {
  return x !== undefined && y !== undefined && comparePairs(x, y) < 0
}

/** Also true of a part and itself. */
function shareCatalog(one: Part, other: Part): boolean {
  return one.families.some(({ catalogs }) =>
    other.families.some((family) => family.catalogs.some((name) => catalogs.includes(name))),
  )
}

/**
 * Withdrawn events choose last, and so yield their place to live ones. Equal costs go by hash: in
 * the order of ids, one more of many like events would make all the later ones change partners.
 */
function comparePairs(x: Pair, y: Pair): number {
  return (
    Number(x.a.withdrawn || x.b.withdrawn) - Number(y.a.withdrawn || y.b.withdrawn) ||
    x.cost - y.cost ||
    (x.a.hash ^ x.b.hash) - (y.a.hash ^ y.b.hash) ||
    compareText(x.a.reportId, y.a.reportId) ||
    compareText(x.b.reportId, y.b.reportId)
  )
}
