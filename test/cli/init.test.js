import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { parse } from 'yaml'
import { sourcesToRun } from '../../src/cli/catalog.ts'
import { readConfig } from '../../src/cli/config.ts'
import { findCities, labelOf, similarName } from '../../src/cli/setup/cities.ts'
import { configText } from '../../src/cli/setup/config-text.ts'
import { readCoordinates } from '../../src/cli/setup/coordinates.ts'
import { sourcesFor } from '../../src/cli/setup/local-sources.ts'
import { createRuntime } from '../../src/index.ts'
import { box, geojson } from '../places/support.js'
import { folder, tremorline } from '../support/cli.js'

describe('a place in words', () => {
  it.each([
    ['portland', 'Portland, OR, United States'],
    ['Portland, Maine', 'Portland, ME, United States'],
    ['Portland ME USA', 'Portland, ME, United States'],
    ['New York', 'New York City, NY, United States'],
    ['sao paulo', 'São Paulo, Brazil'],
    ['Kōchi, JP', 'Kochi, Japan'],
    ['Wellington, New Zealand', 'Wellington, New Zealand'],
  ])('%s is %s', (text, label) => {
    expect(labelOf(findCities(text)[0])).toBe(label)
  })

  it('is not found in another country than the one given', () => {
    expect([findCities('Tokyo, France'), similarName('Tokio')]).toEqual([[], 'Tokyo'])
  })

  it.each(['-41.29,174.78', '−41.29, 174.78', '41.29° S 174.78° E', '(-41.29; 174.78)'])(
    '%s is Wellington',
    (text) => expect(readCoordinates(text)).toEqual({ lat: -41.29, lon: 174.78 }),
  )

  it('is refused with the longitude first', () => {
    expect(() => readCoordinates('174.78,-41.29')).toThrow('give the latitude')
  })
})

describe('init', () => {
  it.each([
    ['Tokyo', 'jma p2pquake'],
    ['Los Angeles', 'usgs nws'],
    ['Wellington', 'geonet cap:metservice cap:ptwc'],
    ['Jakarta', 'usgs emsc bmkg cap:ptwc'],
    ['Rome', 'usgs emsc fdsn:ingv'],
    ['Taipei', 'usgs emsc'],
  ])('makes a config for %s that a runtime takes, with %s', async (city, ids) => {
    const [point] = findCities(city)
    const setup = { name: 'true', label: city, point, timeZone: 'UTC', locale: 'no' }
    const text = configText({ ...setup, sources: sourcesFor(point), ntfyUrl: 'http://127.0.0.1/a' })
    const config = await readConfig(join(folder({ 'a.yaml': text }), 'a.yaml'))
    const sources = await sourcesToRun([], config)
    expect(sources.map(({ id }) => id).join(' ')).toBe(ids)
    const runtime = createRuntime({ sources, places: config.places, notify: config.notify })
    expect(runtime.impact('true').warnings).toEqual([])
  })

  it('takes a negative latitude, says what it found, and replaces no file', async () => {
    const cwd = folder()
    const file = join(cwd, 'tremorline.yaml')
    const { stdout } = await tremorline(['init', '-41.29,', '174.78'], { cwd })
    expect(stdout).toContain('km from Wellington, New Zealand')
    const written = readFileSync(file, 'utf8')
    const { places, notify } = parse(written)
    expect(places).toEqual({ home: { lat: -41.29, lon: 174.78, timeZone: 'Pacific/Auckland' } })
    expect(notify[0].ntfy.url).toMatch(/^https:\/\/ntfy\.sh\/tremorline-[\da-f]{24}$/)
    expect(statSync(file).mode & 0o077).toBe(0)

    const again = await tremorline(['init', 'Tokyo'], { cwd })
    expect([again.status, readFileSync(file, 'utf8')]).toEqual([1, written])
    expect(again.stderr).toContain('add --force')
    expect(stdout).not.toContain('NOT')
  })

  it("says so when the country's own warnings are not among the sources", async () => {
    const { stdout } = await tremorline(['init', 'Taipei'], { cwd: folder() })
    expect(stdout).toContain("You will NOT get your country's own warnings yet")
  })
})

describe('places', () => {
  const cwd = () =>
    folder({
      'areas.json': geojson({ 350: box(139, 35, 140, 36) }),
      'tremorline.yaml': {
        sources: [{ use: 'jma', url: 'http://127.0.0.1:9/unused' }],
        places: { home: { lat: 35.68, lon: 139.77 } },
        outlines: [{ scheme: 'jma.region', url: './areas.json' }],
      },
    })

  it("shows each place's areas, and those that are not known", async () => {
    const { status, stdout } = await tremorline(['places'], { cwd: cwd() })
    expect([status, ...stdout.split('\n').slice(1, 3)]).toEqual([
      0,
      "  jma.region:350  Tokyo's 23 wards",
      '  jma.coast: not known',
    ])
  })

  it('searches areas by name', async () => {
    const { stdout } = await tremorline(['places', 'tokyo', 'bay', '--json'], { cwd: cwd() })
    expect(JSON.parse(stdout)).toEqual({ areas: [{ code: 'jma.coast:312', name: 'Tokyo Bay' }] })
  })
})
