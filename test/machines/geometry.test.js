import { expect, test } from 'vitest'
import { distanceKm } from '../../machines/geo.ts'
import { contains, geometryOf, isNear, touchesBox } from '../../machines/geometry.ts'

const point = (lon, lat) => ({ lon, lat })
const box = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
]
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates })
const cap = (lat) => polygon([0, 120, -120, 0].map((lon) => [lon, lat]))
const fiji = polygon(box(175, -20, -178, -15))

test.each([
  ['a degree of latitude', point(0, 0), point(0, 1), 111.2],
  ['a degree across the date line', point(179.5, 0), point(-179.5, 0), 111.2],
  ['two degrees over a pole', point(0, 89), point(180, 89), 222.4],
  ['two names of a pole', point(10, -90), point(-100, -90), 0],
  ['antipodes', point(10, 20), point(-170, -20), 20_015.1],
])('measures %s', (_, a, b, km) => {
  expect(distanceKm(a, b)).toBeCloseTo(km, 1)
})

test.each([
  [
    'a polygon with a hole',
    polygon(box(0, 0, 10, 10), box(4, 4, 6, 6)),
    [[1, 1]],
    [
      [5, 5],
      [11, 5],
      [-1, 5],
    ],
  ],
  [
    'a triangle',
    polygon([
      [0, 0],
      [10, 0],
      [0, 10],
      [0, 0],
    ]),
    [[4, 4]],
    [[6, 6]],
  ],
  [
    'a polygon across the date line',
    fiji,
    [
      [179, -17],
      [-179, -17],
      [180, -17],
    ],
    [
      [0, -17],
      [-177, -17],
    ],
  ],
  ['one written past 180', polygon(box(175, -20, 182, -15)), [[-179, -17]], [[-177, -17]]],
  [
    'a band round the Earth',
    polygon(box(-180, -10, 180, 10)),
    [
      [0, 0],
      [179, 5],
    ],
    [[0, 11]],
  ],
  [
    'a ring round the north pole',
    cap(80),
    [
      [60, 85],
      [-170, 89],
    ],
    [
      [60, 75],
      [0, -85],
    ],
  ],
  ['a ring round the south pole', cap(-80), [[60, -85]], [[60, -75]]],
  [
    'a collection',
    {
      type: 'GeometryCollection',
      geometries: [{ type: 'MultiPolygon', coordinates: [[box(0, 0, 1, 1)], [box(5, 5, 6, 6)]] }],
    },
    [[5.5, 5.5]],
    [[3, 3]],
  ],
  ['a line', { type: 'LineString', coordinates: box(0, 0, 10, 10) }, [], [[5, 5]]],
  ['an empty polygon', polygon(), [], [[0, 0]]],
  ['no geometry', undefined, [], [[0, 0]]],
])('knows what lies in %s', (_, geometry, inside, outside) => {
  const found = [...inside, ...outside].filter((each) => contains(geometry, point(...each)))
  expect(found).toEqual(inside)
})

test.each([
  [
    'the middle of an edge',
    {
      type: 'LineString',
      coordinates: [
        [0, 0],
        [20, 0],
      ],
    },
    point(10, 1),
  ],
  [
    'the end of a line',
    {
      type: 'LineString',
      coordinates: [
        [0, 0],
        [20, 0],
      ],
    },
    point(21, 0),
  ],
  ['an edge across the date line', fiji, point(-179, -14)],
  [
    'the nearer of two points',
    {
      type: 'MultiPoint',
      coordinates: [
        [0, 0],
        [20, 0],
      ],
    },
    point(1, 0),
  ],
])('measures nearness to %s', (_, geometry, place) => {
  expect([110, 112].map((km) => isNear(geometry, place, km))).toEqual([false, true])
})

test('a place inside an area is near it', () => {
  expect(isNear(fiji, point(179, -17), 0)).toBe(true)
})

test.each([
  [[170, -30, -170, 0], true],
  [[-179, -30, -170, 0], true],
  [[177, -18, 178, -17], true],
  [[-180, -90, 180, 90], true],
  [[-170, -30, 170, 0], false],
  [[170, -10, -170, 0], false],
  [[170, -40, -170, -30], false],
])('an area across the date line touches the box %j: %s', (bounds, touches) => {
  expect(touchesBox(fiji, bounds)).toBe(touches)
})

test('a report with no shape of its own is at its epicentre', () => {
  const hypocenter = point(139, 35)
  expect([{ hypocenter, geometry: fiji }, { hypocenter }, {}].map(geometryOf)).toEqual([
    fiji,
    { type: 'Point', coordinates: [139, 35] },
    undefined,
  ])
})
