import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { contains } from '../../machines/geometry.ts'
import { conform } from '../../src/server/rfc7946.ts'

const closed = (...points) => [...points, points[0]]
const box = (west, south, east, north) =>
  closed([west, south], [east, south], [east, north], [west, north])
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates })
const polygonsOf = ({ type, coordinates }) => (type === 'Polygon' ? [coordinates] : coordinates)
const edgesOf = (ring) => ring.slice(1).map((to, index) => [ring[index], to])
const areaOf = (ring) => edgesOf(ring).reduce((sum, [[a, b], [c, d]]) => sum + a * d - c * b, 0) / 2
const areasOf = (geometry) => polygonsOf(geometry).map((rings) => rings.map(areaOf))

/** As a reader of GeoJSON sees it: on a flat map, which ends at the date line. */
const flatlyContains = (geometry, [x, y]) =>
  polygonsOf(geometry).some(
    (rings) =>
      rings
        .flatMap(edgesOf)
        .filter(([[a, b], [c, d]]) => b > y !== d > y && x < a + ((y - b) / (d - b)) * (c - a))
        .length %
        2 ===
      1,
  )

describe('GeoJSON as RFC 7946 asks', () => {
  it('winds outer rings anticlockwise and holes clockwise', () => {
    const wrong = polygon(box(0, 0, 4, 4).reverse(), box(1, 1, 2, 2))
    expect(areasOf(conform(wrong))).toEqual([[16, -1]])
    expect(conform(conform(wrong))).toEqual(conform(wrong))
  })

  it('cuts a polygon at the date line, and gives each hole to its piece', () => {
    const holes = [box(-178, 1, -177, 2), box(179, 4, -179, 6)]
    expect(areasOf(conform(polygon(box(170, 0, -175, 10), ...holes)))).toEqual([[98], [48, -1]])
  })

  it('makes a piece of each arm that reaches across', () => {
    const arms = [178, 0, -178, 0, -178, 1, 179, 1, 179, 2, -178, 2, -178, 3, 178, 3]
    const ring = closed(...Array.from({ length: 8 }, (_, n) => arms.slice(2 * n, 2 * n + 2)))
    expect(areasOf(conform(polygon(ring)))).toEqual([[5], [2], [2]])
  })

  it('leaves alone what only touches the date line, or goes all round', () => {
    for (const ring of [box(170, 0, 180, 5), box(-180, 0, -170, 5), box(-180, -90, 180, 90)]) {
      expect(conform(polygon(ring))).toEqual(polygon(ring))
    }
    expect(areasOf(conform(polygon(box(170, 0, -180, 5))))).toEqual([[50]])
  })

  it('closes a ring round a pole along the edge of the map', () => {
    const cap = conform(polygon(closed([0, 80], [-120, 80], [120, 80])))
    expect(areasOf(cap)).toEqual([[1800], [1800]])
  })

  it('cuts lines, also inside nested collections', () => {
    const coordinates = [
      [179, 0],
      [-179, 2],
      [-178, 2],
    ]
    const collect = (member) => ({ type: 'GeometryCollection', geometries: [member] })
    const [line] = conform(collect(collect({ type: 'LineString', coordinates }))).geometries
    expect([line.type, JSON.stringify(line.coordinates)]).toEqual([
      'MultiLineString',
      '[[[179,0],[180,1]],[[-180,1],[-179,2],[-178,2]]]',
    ])
  })

  it('keeps what any star near the date line contains', () => {
    const radii = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 4, maxLength: 16 })
    const wrap = (lon) => (lon > 180 ? lon - 360 : lon)
    const check = (lengths, centre, isReversed) => {
      const corners = lengths.map((length, index) => {
        const angle = (2 * Math.PI * index) / lengths.length
        const [x, y] = [Math.cos(angle), Math.sin(angle)].map((n) => Math.round(n * length * 8) / 8)
        return [wrap(centre + x), y]
      })
      const given = polygon(closed(...(isReversed ? corners.reverse() : corners)))
      const served = conform(given)
      expect(areasOf(served).filter(([area]) => area <= 0)).toEqual([])
      const probes = Array.from({ length: 400 }, (_, n) => [
        wrap(170.0137 + (n % 20)),
        Math.floor(n / 20) - 9.9713,
      ])
      expect(probes.filter((probe) => flatlyContains(served, probe))).toEqual(
        probes.filter(([lon, lat]) => contains(given, { lat, lon })),
      )
    }
    fc.assert(fc.property(radii, fc.integer({ min: 174, max: 186 }), fc.boolean(), check), {
      seed: 7946,
      numRuns: 300,
    })
  })
})
