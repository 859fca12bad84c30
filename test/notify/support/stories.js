/** Random warnings and quakes, on so few units, areas and places that they keep running into each other. */
import fc from 'fast-check'
import { at } from '../../machines/support/reports.js'

const oneOf = fc.constantFrom
const upTo = (max) => fc.integer({ min: 0, max })
const sometimes = (value, oneIn) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, value)
const HOUR = 3_600

/** The key `restating` replaces a whole message, and `byArea` only the areas that it names. */
export const keyTypes = new Map([['byArea', { isCoveredBy: () => false }]])

const GRADES = [
  { level: 'statement', severity: 0.25 },
  { level: 'watch', severity: 0.75 },
  { level: 'advisory', severity: 0.75 },
  { level: 'warning', severity: 1 },
  { level: 'warning', severity: 1 },
  { level: 'emergency', severity: 1 },
  { level: 'emergency', severity: 1.25 },
]

const area = fc
  .record({
    name: oneOf('A', 'B', 'C'),
    matter: oneOf('flood', 'flood', 'flood', 'wind'),
    grade: oneOf(...GRADES),
    ended: sometimes(oneOf('lifted', 'lifted', 'lifted', 'replaced', 'expired'), 3),
  })
  .map(({ grade, ...rest }) => ({ ...rest, ...grade, codes: [`zone:${rest.name}`] }))

/** Places 0 and 1 are close enough to be one quake, and 2 is far from both. */
const hypocenter = (catalog, place, magnitude) => ({
  catalog,
  time: at(0),
  lat: [35, 35.5, 50][place],
  lon: 139,
  magnitude,
})

const warning = fc
  .record({
    unit: oneOf('restating 0', 'restating 1', 'byArea 0', 'byArea 0', 'byArea 1'),
    areas: fc.uniqueArray(area, { minLength: 1, maxLength: 3, selector: ({ name }) => name }),
    isWhole: sometimes(oneOf(true), 8),
    hours: oneOf(undefined, undefined, 1, 3),
    ending: sometimes(oneOf({ lifted: true }, { revision: { cancelled: true } }), 8),
    place: sometimes(upTo(2), 2),
    incident: sometimes(oneOf([{ type: 'incident', id: '1' }]), 4),
  })
  .map(({ unit, areas, isWhole, hours, ending, place, incident }) => (now) => {
    const [type, id] = unit.split(' ')
    const { matter, level, severity } = areas[0]
    return {
      title: `Warning ${unit}`,
      authority: `Office ${id}`,
      hazard: 'weather',
      unitKeys: [{ type, id }],
      groupKeys: incident,
      hypocenter: place === undefined ? undefined : hypocenter(unit, place),
      ...(isWhole && type === 'restating'
        ? {
            matter,
            level,
            properties: [{ type: 'grade', label: '', value: 1, text: '', severity }],
          }
        : { areas: areas.map((each) => (ending ? { ...each, ended: undefined } : each)) }),
      ...(ending ?? (hours ? { invalidatedAt: at(now + hours * HOUR) } : { openEnded: true })),
    }
  })

const quake = fc
  .record({
    catalog: oneOf('p', 'q'),
    id: oneOf('1', '1', '2'),
    place: upTo(2),
    magnitude: oneOf(2, 4.6, 5, 5.2, 5.6, 6.4, 7.6),
    intensity: sometimes(oneOf(0.5, 0.75, 1), 2),
    cancelled: sometimes(oneOf(true), 6),
  })
  .map(({ catalog, id, place, magnitude, intensity, cancelled }) => () => ({
    title: 'Earthquake',
    authority: catalog,
    hazard: 'earthquake',
    location: `${catalog}${id}`,
    time: at(0),
    unitKeys: [{ type: catalog, id }],
    revision: { cancelled },
    hypocenter: hypocenter(catalog, place, magnitude),
    properties: intensity
      ? [{ type: 'intensity.jma', label: '', value: 'x', text: 'x', severity: intensity }]
      : [],
  }))

const rule = oneOf(
  {},
  {},
  { minSeverity: 1 },
  { area: ['zone:A'] },
  { area: ['zone:A', 'zone:B'] },
  { area: ['zone:B'], minSeverity: 1 },
)

/** A message has one or more reports. One that is late was issued before some that have come. */
const message = (report) =>
  fc.record({
    reports: fc.oneof(
      { arbitrary: fc.tuple(report), weight: 5 },
      fc.array(report, { minLength: 2, maxLength: 3 }),
    ),
    lateBy: oneOf(0, 0, 0, 0, 90, 2 * HOUR),
  })

const story = (report, rules, waits) =>
  fc.record({
    rule: rules,
    steps: fc.array(
      fc.oneof(
        { arbitrary: message(report), weight: 14 },
        { arbitrary: fc.record({ wait: oneOf(...waits) }), weight: 3 },
        { arbitrary: fc.record({ restart: fc.constant(true) }), weight: 2 },
        { arbitrary: fc.record({ edit: rules }), weight: 1 },
      ),
      { minLength: 1, maxLength: 14, size: 'max' },
    ),
  })

export const warningStories = story(warning, rule, [600, 1.5 * HOUR, 5 * HOUR, 72 * HOUR])
export const quakeStories = story(quake, oneOf({}, { minMagnitude: 5 }, { minMagnitude: 6 }), [600])
export const mixedStories = story(fc.oneof(warning, quake), oneOf({}), [600, 1.5 * HOUR])
