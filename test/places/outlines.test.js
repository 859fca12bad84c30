import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { OutlineIndex } from '../../src/places/outline-index.ts'
import { readOutlines } from '../../src/places/read-outlines.ts'
import { corpus, describeCorpus, readCorpus } from '../support/corpus.js'
import { box, geojson, meridian, startPlaces, TOKYO } from './support.js'

const read = (content) =>
  readOutlines(Buffer.from(typeof content === 'string' ? content : JSON.stringify(content)))
const indexOf = (geometries) => new OutlineIndex(read(geojson(geometries)).outlines)

const topology = (geometries) => ({
  type: 'Topology',
  transform: { scale: [1, 1], translate: [10, 20] },
  arcs: [
    [
      [0, 0],
      [1, 0],
      [0, 1],
      [-1, -1],
    ],
  ],
  objects: { areas: { type: 'GeometryCollection', geometries } },
})

describe('an outlines file', () => {
  it('may be TopoJSON, with the code as a number in `id`', () => {
    const { outlines } = read(topology([{ type: 'Polygon', id: 7, arcs: [[0]] }, { type: null }]))
    const ring = [10, 20, 11, 20, 11, 21, 10, 20]
    expect(outlines.map(({ code, geometry }) => [code, geometry.coordinates.flat(2)])).toEqual([
      ['7', ring],
    ])
  })

  it('reads the same in UTF-16 with a byte-order mark', () => {
    const text = geojson({ 東京: box(0, 0, 1, 1) })
    expect(readOutlines(Buffer.from(`\uFEFF${text}`, 'utf16le'))).toEqual(read(text))
  })

  it('loses only the features that are bad, and names them', () => {
    const { outlines, problems } = read({
      features: [
        { id: 0, properties: { code: 'A' }, geometry: box(0, 0, 1, 1) },
        { geometry: box(0, 0, 1, 1) },
        { id: 'metres', geometry: box(500_000, 0, 600_000, 1) },
        null,
      ],
    })
    expect(outlines.map(({ code }) => code)).toEqual(['A'])
    expect(problems.map(({ message }) => message)).toEqual([
      'feature 2: it has neither "id" nor "properties.code"',
      'feature 3: its coordinates are not [longitude, latitude] in degrees (WGS 84)',
      'feature 4: it has neither "id" nor "properties.code"',
    ])
  })

  it.each([
    ['null', /neither a GeoJSON/],
    ['{"type":"FeatureCollection","features":[]}', /no usable outline/],
    ['{"type":"Topology"}', /lacks "objects" or "arcs"/],
    [topology([{ type: 'Polygon', id: 'A', arcs: [[9]] }]), /feature 1: its arcs are missing/],
    [topology([{ type: 'LineString', id: 'A', arcs: Array(800_000).fill(0) }]), /simplify/],
  ])('is refused as a whole when nothing in it can be used (%#)', (content, message) => {
    expect(() => read(content)).toThrow(message)
  })
})

describe('the areas at a point', () => {
  it('are all that contain it, and none that has a hole there', () => {
    const ring = (...bounds) => box(...bounds).coordinates[0]
    const holed = { type: 'Polygon', coordinates: [ring(0, 0, 9, 9), ring(4, 4, 6, 6)] }
    const index = indexOf({ holed, west: box(0, 0, 5.5, 9) })
    expect(index.codesAt({ lat: 1, lon: 1 }, 3)).toEqual(['holed', 'west'])
    expect(index.codesAt({ lat: 5, lon: 5 }, 3)).toEqual(['west'])
  })

  it('are the one nearest region when none contains it, within reach', () => {
    const index = indexOf({ far: box(1.21, 0, 2, 1), near: box(0, 0, 1, 1) })
    expect(index.codesAt({ lat: 0.5, lon: 1.1 }, 50)).toEqual(['near'])
    expect(index.codesAt({ lat: 0.5, lon: 1.1 }, 3)).toEqual([])
  })

  it('include the nearest coast within 30 km, and any at most 3 km further', () => {
    const index = indexOf({ a: meridian(140), b: meridian(140.03), c: meridian(140.04) })
    expect(index.codesAt({ lat: 35.5, lon: 139.7 }, 50)).toEqual(['a', 'b'])
    expect(index.codesAt({ lat: 35.5, lon: 139.6 }, 50)).toEqual([])
  })

  it('are found on both sides of the date line', () => {
    const index = indexOf({ across: box(179, 51, -179, 52) })
    const at = (lon) => index.codesAt({ lat: 51.5, lon }, 3)
    expect([at(179.5), at(-179.5), at(0)]).toEqual([['across'], ['across'], []])
  })
})

describeCorpus("the agencies' outlines", () => {
  const outlines = [
    { scheme: 'jma.region', url: join(corpus, 'places/jma-regions.topo.json') },
    { scheme: 'jma.coast', url: join(corpus, 'places/jma-tsunami-coasts.topo.json') },
  ]
  const schemes = outlines.map(({ scheme }) => ({ scheme, countries: ['JP'] }))

  it('give Tokyo, Choshi and Busan their areas', () => {
    const { places, errors } = startPlaces({ outlines, schemes })
    expect(places.locate(TOKYO).areas).toEqual(['jma.region:350', 'jma.coast:312'])
    expect(places.locate({ lat: 35.735, lon: 140.827 }).areas).toEqual([
      'jma.region:340',
      'jma.coast:300',
      'jma.coast:310',
    ])
    expect(places.locate({ lat: 35.1, lon: 129.04 })).toMatchObject({ areas: [], scale: 'mmi' })
    expect(errors).toEqual([])
  })

  it("put all but a few of JMA's stations in their own region, and all in Japan", () => {
    const { places } = startPlaces({ outlines, schemes })
    const stations = String(readCorpus('places/jma-stations.csv')).trim().split('\n').slice(1)
    const misplaced = stations.filter((line) => {
      const [, , lat, lon, , region] = line.split(',')
      const { areas, scale, unresolved } = places.locate({ lat: Number(lat), lon: Number(lon) })
      expect([scale, unresolved]).toEqual(['jma', []])
      return !areas.includes(`jma.region:${region}`)
    })
    expect(misplaced.length).toBeLessThanOrEqual(15)
  })
})
