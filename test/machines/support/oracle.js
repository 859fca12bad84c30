/** The rules of grouping and validity by brute force, from a set of reports and a time alone. */

const statusOf = (report) => report.status ?? 'actual'
const isCancelled = (report) => report.revision?.cancelled === true
const byText = (a, b) => (a < b ? -1 : Number(a > b))
const byIssue = (a, b) => Date.parse(a.issuedAt) - Date.parse(b.issuedAt) || byText(a.id, b.id)
const last = (items, order) => items.toSorted(order).at(-1)

/** Splits items into the sets that `related` joins, directly or through others. */
function partition(items, related) {
  let sets = []
  for (const item of items) {
    const joined = sets.filter((set) => set.some((other) => related(item, other)))
    sets = [...sets.filter((set) => !joined.includes(set)), [item, ...joined.flat()]]
  }
  return sets
}

function overlap(a, b) {
  const names = ({ key }) => [key.id, ...(key.aliases ?? [])]
  return (
    statusOf(a.report) === statusOf(b.report) &&
    a.key.type === b.key.type &&
    names(a).some((name) => names(b).includes(name))
  )
}

const unitKeysOf = (report) => (report.unitKeys ?? []).map((key) => ({ report, key }))
const allKeysOf = (report) =>
  unitKeysOf(report).concat((report.groupKeys ?? []).map((key) => ({ report, key })))
const share = (keysOf) => (a, b) => keysOf(a).some((x) => keysOf(b).some((y) => overlap(x, y)))
export const shareUnitKey = share(unitKeysOf)

const byRevision = (keyType) => (a, b) =>
  keyType?.compareRevisions?.(a, b) ||
  isCancelled(a) - isCancelled(b) ||
  (a.revision?.serial ?? -1) - (b.revision?.serial ?? -1) ||
  byIssue(a, b)

/** For each report that keys join, and each of its unit keys, the reports that cover that key. */
function coverersIn(reports, keyTypes) {
  const keys = reports.flatMap(unitKeysOf)
  const sameKeys = partition(keys, overlap)
  const sameAs = (x) => sameKeys.find((set) => set.includes(x))
  const yieldsTo = (x, y) => {
    const same = sameAs(x) === sameAs(y)
    return keyTypes.get(x.key.type)?.isCoveredBy?.(x.key, y.key, same) ?? same
  }
  const covers = (y, x) => {
    if (x.report === y.report || !yieldsTo(x, y)) return false
    if (sameAs(x) === sameAs(y) || yieldsTo(y, x)) {
      const keyType = x.key.type === y.key.type ? keyTypes.get(x.key.type) : undefined
      return byRevision(keyType)(y.report, x.report) > 0
    }
    const revisions = sameAs(y).map(({ report }) => report)
    return !isCancelled(last(revisions, byRevision(keyTypes.get(y.key.type))))
  }
  return reports.map((report) => [
    report.id,
    keys
      .filter((x) => x.report === report)
      .map((x) => keys.filter((y) => covers(y, x)).map((y) => y.report.id)),
  ])
}

function stateOf(report, coverers, now) {
  if (coverers.length > 0 && coverers.every((ids) => ids.length > 0)) return 'covered'
  if (report.invalidatedAt && now > Date.parse(report.invalidatedAt)) return 'expired'
  return (report.invalidatedAt || report.openEnded) && !isCancelled(report) ? 'ongoing' : 'current'
}

/** The best current hypocentre of reports that keys join; failing that, the last one given. */
function siteOf(reports, states) {
  const standing = reports.filter(({ id }) => states[id] !== 'covered')
  const live = last(
    standing.filter((report) => report.hypocenter && !isCancelled(report)),
    (a, b) => (a.accuracy ?? 0) - (b.accuracy ?? 0) || byIssue(a, b),
  )
  const located = reports.filter(({ hypocenter }) => hypocenter)
  const report = live ?? last(located, byIssue)
  if (!report) return []
  const origin = { ...report.hypocenter, timeMs: Date.parse(report.hypocenter.time) }
  return [{ report, origin, withdrawn: !live && standing.some(isCancelled) }]
}

/** Pairs of equal cost are left open, so the rule must give none. */
function joinByHypocenter(keyed, states, { windowMs, cost }) {
  const sites = keyed.flatMap((reports) => siteOf(reports, states))
  const pairs = sites
    .flatMap((a, index) => sites.slice(index + 1).map((b) => ({ a, b })))
    .filter(({ a, b }) => statusOf(a.report) === statusOf(b.report))
    .filter(({ a, b }) => Math.abs(a.origin.timeMs - b.origin.timeMs) <= windowMs)
    .map(({ a, b }) => ({ a, b, cost: cost(a.origin, b.origin), late: a.withdrawn || b.withdrawn }))
    .filter((pair) => pair.cost !== undefined)
    .sort((x, y) => x.late - y.late || x.cost - y.cost)

  const catalogsOf = (group) => group.flatMap((report) => report.hypocenter?.catalog ?? [])
  let groups = keyed
  for (const { a, b } of pairs) {
    const [one, other] = [a, b].map(({ report }) => groups.find((set) => set.includes(report)))
    if (catalogsOf(one).some((catalog) => catalogsOf(other).includes(catalog))) continue
    groups = [...groups.filter((set) => set !== one && set !== other), one.concat(other)]
  }
  return groups
}

/** Gives `groups` as lists of units of reports, and `states` and `coverers` by report id. */
export function oracle(reports, now, { keyTypes, association }) {
  const keyed = partition(reports, share(allKeysOf))
  const coverers = Object.fromEntries(keyed.flatMap((set) => coverersIn(set, keyTypes)))
  const states = Object.fromEntries(reports.map((r) => [r.id, stateOf(r, coverers[r.id], now)]))
  const groups = joinByHypocenter(keyed, states, association)
  return { groups: groups.map((group) => partition(group, shareUnitKey)), states, coverers }
}
