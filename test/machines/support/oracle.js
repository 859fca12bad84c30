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

/** For each area of each report of a unit, the later reports that name it for the same matter. */
function areaCoverersIn(unit, keyTypes) {
  const types = new Set(unit.map((report) => report.unitKeys?.[0]?.type))
  const order = byRevision(types.size === 1 ? keyTypes.get([...types][0]) : undefined)
  const nameOf = (report, area) =>
    `${area.matter ?? report.matter ?? report.hazard} ${area.id ?? area.codes?.[0] ?? area.name}`
  const names = (report, name) => report.areas?.some((area) => nameOf(report, area) === name)
  return unit.map((report) => [
    report.id,
    (report.areas ?? []).map((area) =>
      unit
        .filter((other) => order(other, report) > 0 && names(other, nameOf(report, area)))
        .map(({ id }) => id),
    ),
  ])
}

/** A report's state and those of its areas. A report with areas is in the liveliest of theirs. */
function statesOf(report, keyCoverers, areaCoverers, now) {
  const covered = keyCoverers.length > 0 && keyCoverers.every((ids) => ids.length > 0)
  const pinned = report.invalidatedAt || report.openEnded
  const stateOf = (isCovered, end, isPinned) => {
    if (isCovered) return 'covered'
    if (report.dismissed || (end && now > Date.parse(end))) return 'expired'
    return isPinned && !isCancelled(report) ? 'ongoing' : 'current'
  }
  const areas = (report.areas ?? []).map(({ until, ended }, index) =>
    stateOf(
      covered || areaCoverers[index].length > 0,
      until ?? report.invalidatedAt,
      (until || pinned) && !ended && !report.lifted,
    ),
  )
  const liveliest = ['ongoing', 'current', 'expired', 'covered'].find((s) => areas.includes(s))
  return { state: liveliest ?? stateOf(covered, report.invalidatedAt, pinned), areas }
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

/** Gives `groups` as lists of units of reports, and `states`, `areaStates` and `coverers` by id. */
export function oracle(reports, now, { keyTypes, association }) {
  const keyed = partition(reports, share(allKeysOf))
  const units = keyed.flatMap((set) => partition(set, shareUnitKey))
  const byKey = Object.fromEntries(keyed.flatMap((set) => coverersIn(set, keyTypes)))
  const byArea = Object.fromEntries(units.flatMap((unit) => areaCoverersIn(unit, keyTypes)))
  const [states, areaStates, coverers] = [{}, {}, {}]
  for (const report of reports) {
    const { id } = report
    const { state, areas } = statesOf(report, byKey[id], byArea[id], now)
    states[id] = state
    areaStates[id] = areas
    coverers[id] = [...byKey[id], ...byArea[id]]
  }
  const groups = joinByHypocenter(keyed, states, association)
  return {
    groups: groups.map((group) => partition(group, shareUnitKey)),
    states,
    areaStates,
    coverers,
  }
}
