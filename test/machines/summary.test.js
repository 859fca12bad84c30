import { expect, test } from 'vitest'
import { summarize } from '../../machines/summary.ts'
import { at, report } from './support/reports.js'

const held = (id, seconds, fields) =>
  report({ id, title: id, source: 'feed', state: 'current', issuedAt: at(seconds), ...fields })
const property = (type, value, severity) => ({ type, label: type, text: '', value, severity })
const hypocenter = (magnitude) => ({ catalog: 'p', time: at(-60), lat: 1, lon: 2, magnitude })

test('takes the most accurate values and the most specific place, each from where it is found', () => {
  const summary = summarize([
    held('early', 9, {
      accuracy: -1,
      hypocenter: hypocenter(7),
      time: at(-61),
      properties: [property('intensity', 5, 1)],
    }),
    held('local', 1, {
      location: 'Harbour',
      locationSpecificity: 3,
      properties: [property('depth', 10)],
    }),
    held('world', 2, {
      location: 'Ocean',
      locationSpecificity: 1,
      hypocenter: hypocenter(6),
      time: at(-60),
      properties: [property('magnitude', 6, 0.75), property('depth', null)],
    }),
  ])
  expect(summary).toStrictEqual({
    reportId: 'world',
    title: 'world',
    authority: 'Agency',
    hazard: 'earthquake',
    status: 'actual',
    location: 'Harbour',
    time: at(-60),
    updatedAt: at(9),
    hypocenter: hypocenter(6),
    magnitude: 6,
    severity: 1,
    properties: [
      property('magnitude', 6, 0.75),
      property('depth', 10),
      property('intensity', 5, 1),
    ],
  })
})

test('the most severe ongoing report leads, with its key property first', () => {
  const grade = (severity) => ({
    state: 'ongoing',
    properties: [property('grade', severity, severity)],
  })
  const summary = summarize([
    held('quake', 9, { properties: [property('magnitude', 9, 1.25)] }),
    held('warning', 1, grade(1)),
    held('advisory', 2, grade(0.5)),
  ])
  expect(summary.reportId).toBe('warning')
  expect(summary.properties.map(({ value }) => value)).toEqual([1, 9])
})

test('expired reports speak only when none holds, and cancellations only when nothing else is left', () => {
  const reports = [
    held('cancellation', 3, { revision: { cancelled: true } }),
    held('expired', 2, { state: 'expired', properties: [property('intensity', 7, 1.25)] }),
    held('current', 1),
  ]
  const brief = ({ reportId, severity, cancelled, updatedAt }) => [
    reportId,
    severity,
    cancelled,
    updatedAt,
  ]
  expect([3, 2, 1].map((count) => brief(summarize(reports.slice(0, count))))).toEqual([
    ['current', undefined, undefined, at(3)],
    ['expired', 1.25, undefined, at(3)],
    ['cancellation', undefined, true, at(3)],
  ])
})

test('zero is a value, and what is unknown stays absent', () => {
  expect(summarize([held('a', 0, { properties: [property('magnitude', 0, 0)] })])).toMatchObject({
    magnitude: 0,
    severity: 0,
  })
  const unknown = summarize([held('a', 0, { properties: [property('magnitude', null)] })])
  for (const field of ['magnitude', 'severity', 'location', 'time'])
    expect(unknown).not.toHaveProperty(field)
})

test('all properties of one type come from one report, the best even where none knows the value', () => {
  const summary = summarize([
    held('old', 1, { properties: [property('area', 'c'), property('height', null, 1)] }),
    held('new', 2, {
      properties: [property('area', 'a'), property('area', 'b'), property('height', null, 0.5)],
    }),
  ])
  expect([summary.properties.map(({ value }) => value), summary.severity]).toEqual([
    ['a', 'b', null],
    0.5,
  ])
})

test('a drill is summed up as a drill', () => {
  expect(summarize([held('a', 0, { status: 'drill' })]).status).toBe('drill')
})
