/** Random reports, drawn from so few keys, places and times that they keep running into each other. */
import fc from 'fast-check'
import { defaultAssociation } from '../../../machines/association.ts'
import { at, report } from './reports.js'

/** `TREMORLINE_RUNS=100` tries a hundred times the cases, and `TREMORLINE_SEED` other ones. */
export const runs = (count) => ({
  numRuns: count * Number(process.env.TREMORLINE_RUNS ?? 1),
  seed: Number(process.env.TREMORLINE_SEED ?? 1),
})

const newestWins = (a, b) => Date.parse(a.issuedAt) - Date.parse(b.issuedAt)

export const keyTypes = {
  newest: { compareRevisions: newestWins },
  // One way, from either of two types.
  early: { isCoveredBy: (_, other, same) => same || ['plain', 'newest'].includes(other.type) },
  // Each covers the other, though their own orders differ.
  north: { isCoveredBy: (_, other, same) => same || other.type === 'south' },
  south: {
    isCoveredBy: (_, other, same) => same || other.type === 'north',
    compareRevisions: newestWins,
  },
  // One way, mutual or not at all, by the keys' data.
  ranked: {
    isCoveredBy: (key, other) => other.type === 'ranked' && other.data >= key.data,
    compareRevisions: newestWins,
  },
  // Covering that runs in a circle, and that stops when two keys turn out to be one.
  circle: { isCoveredBy: (key, other, same) => !same && other.data === (key.data + 1) % 3 },
}

const rules = { keyTypes: new Map(Object.entries(keyTypes)) }
export const realRules = { ...rules, association: defaultAssociation }

/** Each report of a story has a depth of its own, which here keeps any two costs from being equal. */
export const untiedRules = {
  ...rules,
  association: {
    windowMs: defaultAssociation.windowMs,
    cost(a, b) {
      const cost = defaultAssociation.cost(a, b)
      const nudge = Math.max(a.depthKm, b.depthKm) * 100 + Math.min(a.depthKm, b.depthKm)
      return cost === undefined ? undefined : Math.round(cost * 1e4) * 1e4 + nudge
    },
  },
}

const oneOf = fc.constantFrom
const upTo = (max) => fc.integer({ min: 0, max })
const list = (item, minLength, maxLength) => fc.array(item, { minLength, maxLength, size: 'max' })
const sometimes = (value, oneIn) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, value)

const PLACES = {
  japan: [35, 37, 39, 44].map((lat) => ({ lat, lon: 139 })),
  dateLine: [179.5, 180, -180, -179.8, -174].map((lon) => ({ lat: -20, lon })),
  northPole: [0, 90, 180].flatMap((lon) => [90, 89, 85].map((lat) => ({ lat, lon }))),
  southPole: [-135, 45].flatMap((lon) => [-90, -88].map((lat) => ({ lat, lon }))),
  nullIsland: [0, 0.1, 1].map((lon) => ({ lat: 0, lon })),
}

const hypocenter = (places) =>
  fc
    .record({
      catalog: oneOf('p', 'q', 'r', 's'),
      time: oneOf(100, 120, 121, 140, 149, 151, 170, 200, 260, 301).map(at),
      place: oneOf(...places),
      magnitude: oneOf(5, 5, 6, 3, undefined),
    })
    .map(({ place, ...rest }) => ({ ...rest, ...place }))

const end = upTo(12).map((step) => at(step * 10))

const area = fc.record({
  name: oneOf('East', 'West', 'North'),
  codes: sometimes(oneOf(['zone:1'], ['zone:2', 'zone:1']), 3),
  matter: sometimes(oneOf('gale'), 5),
  level: sometimes(oneOf('statement', 'warning'), 3),
  severity: oneOf(undefined, 0.25, 0.5, 1),
  until: sometimes(end, 3),
  ended: sometimes(oneOf('lifted', 'replaced', 'expired'), 4),
})

const warningFields = {
  hazard: oneOf('tsunami', 'tsunami', 'tsunami', 'earthquake'),
  lifted: sometimes(oneOf(true), 8),
  areas: fc.oneof({ arbitrary: list(area, 0, 3), weight: 5 }, fc.constant(undefined)),
}

/** `tangle` is about keys and covering; otherwise keys are sparse, and hypocentres do the joining. */
function fields({ types, places, tangle, zoned }) {
  const id = upTo(tangle ? 4 : 14).map(String)
  const type = oneOf(...types)
  const aliases = sometimes(list(id, 1, 2), tangle ? 4 : 12)
  const unitKey = fc.record({ type, id, aliases, data: upTo(2) })
  const property = fc.record({
    type: oneOf('magnitude', 'intensity', 'height'),
    label: fc.constant('Label'),
    text: fc.constant('text'),
    value: oneOf(null, 1, 2),
    severity: oneOf(undefined, 0.5, 1),
  })
  return fc.record({
    ...(zoned && warningFields),
    status: sometimes(oneOf('drill', 'test', 'actual'), 6),
    issuedAt: upTo(8).map((step) => at(step * 10 - 40)),
    invalidatedAt: sometimes(end, 3),
    openEnded: sometimes(fc.boolean(), 4),
    accuracy: sometimes(oneOf(-1, 1), 4),
    location: sometimes(oneOf('Here', 'There'), 2),
    locationSpecificity: sometimes(upTo(3), 2),
    properties: sometimes(list(property, 1, 2), 2),
    revision: fc.record({ serial: sometimes(upTo(3), 2), cancelled: sometimes(oneOf(true), 5) }),
    unitKeys: fc.oneof({ arbitrary: list(unitKey, 1, 1), weight: 3 }, list(unitKey, 0, 3)),
    groupKeys: sometimes(list(fc.record({ type, id: oneOf('0', 'g') }), 1, 2), tangle ? 2 : 12),
    hypocenter: tangle
      ? sometimes(hypocenter(places), 2)
      : fc.oneof({ arbitrary: hypocenter(places), weight: 8 }, fc.constant(undefined)),
  })
}

const setting = fc.record({
  types: fc.subarray(['plain', ...Object.keys(keyTypes)], { minLength: 1, maxLength: 3 }),
  places: oneOf(...Object.values(PLACES)),
  tangle: fc.boolean(),
  zoned: fc.boolean(),
})

/** Reports that differ from each other. */
export const reportSets = setting
  .chain((each) => list(fields(each), 1, 18))
  .map((all) =>
    all.map((each, index) => {
      const hypocenter = each.hypocenter && { ...each.hypocenter, depthKm: index }
      const made = report({ ...each, title: `Report ${index}`, hypocenter })
      return JSON.parse(JSON.stringify(made))
    }),
  )

const move = fc.record({ moveMs: oneOf(1, 9_999, 10_000, 30_000, -20_000) })
const step = fc.oneof({ arbitrary: fc.record({ pick: upTo(359) }), weight: 4 }, move)

/** Steps: a report arrives, perhaps again, or the clock moves, now and then backwards. */
export const stories = fc.tuple(reportSets, list(step, 1, 45)).map(([reports, steps]) =>
  steps.map(({ pick, moveMs }) => {
    const index = pick % reports.length
    return moveMs ? { moveMs } : { id: `r${index}`, report: reports[index] }
  }),
)
