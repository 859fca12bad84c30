import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { folder } from '../support/cli.js'
import { until } from '../support/runtime.js'
import { serve } from '../support/servers.js'
import { box, geojson, meridian, startPlaces, TOKYO } from './support.js'

const WEEK_MS = 7 * 86_400_000
const PARIS = { lat: 48.857, lon: 2.352 }
const SAN_FRANCISCO = { lat: 37.775, lon: -122.419 }
const KANTO = box(139, 35, 141, 37)
const regions = (outlinesUrl) => [{ scheme: 'region', countries: ['JP'], outlinesUrl }]

describe('a place', () => {
  it("has its country's scale unless it names one", () => {
    const { places } = startPlaces({})
    const nemuro = { lat: 43.33, lon: 145.58 }
    const taipei = { lat: 25.03, lon: 121.56 }
    const points = [TOKYO, nemuro, taipei, PARIS, { ...TOKYO, scale: 'mmi' }]
    expect(points.map((point) => places.locate(point).scale).join()).toBe('jma,jma,cwa,mmi,mmi')
  })

  it('has its county in the United States, and none across the border', () => {
    const { places } = startPlaces({})
    expect(places.locate(SAN_FRANCISCO).areas).toEqual(['SAME:006075', 'UGC:CAC075'])
    expect(places.locate({ lat: 39.77, lon: -86.16 }).areas).toContain('UGC:INC097')
    expect(places.locate({ lat: 18.42, lon: -66.06 }).areas).toContain('UGC:PRC127')
    const wrangell = { lat: 56.47, lon: -132.38 }
    expect(places.locate(wrangell).areas).toContain('UGC:AKC275')
    expect(places.locate({ lat: 49.28, lon: -123.12 }).areas).toEqual([])
    expect(places.outline('UGC:CAC075').name).toBe('San Francisco, CA')
  })

  it('is refused with its name and the field at fault', () => {
    expect(() => startPlaces({ places: { home: { lat: 139.7, lon: 35.6 } } })).toThrow(
      'places.home.lat: must be a number of degrees from -90 to 90',
    )
    const { places } = startPlaces({ places: { home: PARIS } })
    expect(() => places.add('cabin', { ...PARIS, areas: ['CAZ006'] })).toThrow(/cabin.*SCHEME:CODE/)
    expect(() => places.locate('hoem')).toThrow('no place is named "hoem" (did you mean "home"?)')
  })

  it('can be added, moved and removed while running', () => {
    const { places, changed } = startPlaces({})
    places.add('home', PARIS)
    places.add('home', TOKYO)
    expect([places.get('home').scale, changed]).toEqual(['jma', ['home']])
    places.remove('home')
    expect([places.get('home'), places.names()]).toEqual([undefined, []])
  })
})

describe('not knowing an area', () => {
  it('is said once at the start, for the places in the territory alone', () => {
    const given = { ...TOKYO, areas: ['region:1'] }
    const { places, errors, clock } = startPlaces({
      places: { home: TOKYO, given, paris: PARIS },
      schemes: regions(),
    })
    expect(places.names().map((name) => places.get(name).unresolved)).toEqual([['region'], [], []])
    for (const name of 'abcde') places.add(name, TOKYO)
    clock.advance(1_000)
    expect(errors).toEqual([
      expect.stringMatching(/^the region area of "home" is not known/),
      expect.stringMatching(/^the region area of "a", "b", "c" and 2 more is not known/),
    ])
  })

  it('is not the same as lying inland', () => {
    const url = join(folder({ 'coasts.json': geojson({ far: meridian(141) }) }), 'coasts.json')
    const { places } = startPlaces({
      outlines: [{ scheme: 'coast', url }],
      schemes: [{ scheme: 'coast', countries: ['JP'] }],
    })
    expect(places.locate(TOKYO)).toMatchObject({ areas: [], unresolved: [] })
  })

  it('follows from a missing file, which does not stop the start', () => {
    const { errors } = startPlaces({
      places: { home: TOKYO },
      outlines: [{ scheme: 'region', url: 'missing.json' }],
      schemes: regions(),
    })
    expect(errors).toEqual([
      'the outlines of region: missing.json: there is no such file',
      expect.stringContaining('"home" is not known'),
    ])
  })
})

describe("an issuer's outlines", () => {
  it('are downloaded only once a place needs them', async () => {
    const server = await serve(() => geojson({ 1: KANTO }))
    const { places, errors, changed } = startPlaces({
      places: { paris: PARIS, given: { ...TOKYO, areas: ['region:1'] } },
      schemes: regions(server.url),
    })
    await places.settled()
    expect(server.requests).toEqual([])
    places.add('home', TOKYO)
    await places.settled()
    expect([places.get('home').areas, changed, errors]).toEqual([['region:1'], ['home'], []])
    expect(places.outline('region:1')).toEqual({
      code: 'region:1',
      name: 'Area 1',
      geometry: KANTO,
    })
  })

  it('are kept with the store, renewed after a week, and outlive a bad renewal', async () => {
    let body = geojson({ old: KANTO })
    const server = await serve(() => body)
    const options = { places: { home: TOKYO }, schemes: regions(server.url) }
    const first = startPlaces(options)
    await first.places.settled()
    first.places.stop()

    const { places, errors, clock } = startPlaces({ ...options, records: first.records })
    expect(places.get('home').areas).toEqual(['region:old'])
    await places.settled()
    expect(server.requests).toHaveLength(1)

    body = '<html>Maintenance</html>'
    clock.advance(WEEK_MS)
    await places.settled()
    expect(errors).toEqual([expect.stringMatching(/^the outlines of region: http.* an HTML page/)])
    expect(places.get('home').areas).toEqual(['region:old'])

    body = geojson({ redrawn: KANTO })
    clock.advance(5_000)
    await until(() => expect(places.get('home').areas).toEqual(['region:redrawn']))
  })

  it('leave the place in doubt, aloud, until a failed download works', async () => {
    let answer = { status: 503 }
    const server = await serve(() => answer)
    const { places, errors, clock } = startPlaces({
      places: { home: TOKYO },
      schemes: regions(server.url),
    })
    expect(errors).toEqual([])
    await places.settled()
    expect(errors).toEqual([expect.stringContaining('503'), expect.stringContaining('"home"')])
    answer = geojson({ 1: KANTO })
    clock.advance(5_000)
    await until(() => expect(places.get('home').unresolved).toEqual([]))
  })

  it('are given up at once by a stop, which leaves no timer', async () => {
    const server = await serve(() => undefined)
    const { places, errors, clock } = startPlaces({
      places: { home: TOKYO },
      schemes: regions(server.url),
    })
    await until(() => expect(server.requests).toHaveLength(1))
    places.stop()
    await places.settled()
    expect([clock.pending, errors]).toEqual([[], []])
  })
})

describe("an issuer's look-up service", () => {
  const zones = ({ url }) => [
    {
      scheme: 'UGC',
      countries: ['US'],
      lookup: { url: ({ lat, lon }) => `${url}/points/${lat},${lon}`, codes: (codes) => codes },
    },
  ]

  it('is asked once about a named place, and never about a mere point', async () => {
    const server = await serve(() => '["UGC:CAZ006"]')
    const options = { places: { home: SAN_FRANCISCO }, schemes: zones(server) }
    const { places, records } = startPlaces(options)
    expect(places.locate({ lat: 34.05, lon: -118.24 }).unresolved).toEqual(['UGC'])
    await places.settled()
    expect(places.get('home').unresolved).toEqual([])

    const restarted = startPlaces({ ...options, records }).places
    expect(restarted.get('home').areas).toContain('UGC:CAZ006')
    await restarted.settled()
    expect(server.requests.map(({ url }) => url)).toEqual(['/points/37.775,-122.419'])
    restarted.remove('home')
    expect([...records.values()]).toEqual([undefined])
  })

  it.each([404, 500])('goes on after a %i for one place, and logs no position', async (status) => {
    const server = await serve(({ url }) => (url.includes('34.05') ? { status } : '["UGC:CAZ006"]'))
    const { places, errors, clock } = startPlaces({
      places: { bad: { lat: 34.05, lon: -118.24 }, home: SAN_FRANCISCO },
      schemes: zones(server),
    })
    await places.settled()
    clock.advance(5_000)
    await until(() => expect(places.get('home').unresolved).toEqual([]))
    expect(errors[0]).toMatch(`the UGC areas of "bad": ${server.url} answered ${status}`)
  })
})
