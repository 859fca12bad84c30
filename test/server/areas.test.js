import { describe, expect, it } from 'vitest'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { at, outlinesOf, quake, square, warning, zoned } from '../dashboard/support.js'
import { served } from '../support/api.js'
import { folder } from '../support/cli.js'

const shapes = { bay: square(140, 36, 142, 38), cape: square(140, 30, 142, 31) }
const [bay, cape] = ['bay', 'cape'].map((name) => ({ name, codes: [`lab:${name}`] }))
const places = { home: { lat: 37, lon: 141 } }

const serveWith = (serverOptions, options) =>
  served(serverOptions, { places, outlines: outlinesOf(shapes), ...options })

describe('areas in GeoJSON', () => {
  it('carry their outlines, beside the epicentre', async () => {
    const { lab, ask } = await serveWith()
    const groupKeys = [{ type: 'lab', id: 'q' }]
    const areas = [bay, { ...cape, severity: 0.75 }, { name: 'isle', codes: ['lab:isle'] }]
    await lab.send([quake('q', 7), warning('w', { groupKeys, areas })])
    const [{ geometry, properties }] = (await ask('v1/groups.geojson')).body.features
    expect(geometry.geometries).toEqual([
      { type: 'Point', coordinates: [142, 38] },
      shapes.bay,
      shapes.cape,
    ])
    expect(properties.areas).toMatchObject([
      { name: 'bay', severity: 1, parts: [1] },
      { name: 'cape', severity: 0.75, parts: [2] },
      { name: 'isle', parts: [] },
    ])
  })

  it.each([
    ['lifted by a later message', [[bay, cape], [{ ...bay, ended: 'lifted' }]]],
    ['lifted in the same message', [[{ ...bay, ended: 'lifted' }, cape]]],
    ['run out', [[{ ...bay, until: at(-0.5) }, cape]]],
  ])('leave a live warning once they have %s', async (_, messages) => {
    const { lab, ask } = await serveWith({}, { store: sqliteStore(folder()) })
    for (const [serial, areas] of messages.entries()) {
      await lab.send(
        zoned('w', areas, {
          location: areas.map(({ name }) => name).join(),
          revision: { serial },
        }),
      )
    }
    const [group] = (await ask('v1/groups.geojson')).body.features
    const { features } = (await ask('v1/history.geojson')).body
    for (const feature of [
      group,
      features.find(({ properties }) => properties.state === 'ongoing'),
    ]) {
      expect(feature.geometry).toEqual(shapes.cape)
      expect(feature.properties).toMatchObject({ location: 'cape', areas: [{ name: 'cape' }] })
    }
  })

  it('have the observed intensity in place of the forecast', async () => {
    const { lab, ask } = await serveWith()
    const shaken = (area, basis) => ({
      ...area,
      intensity: { scale: 'jma', basis, value: 4, text: '4' },
    })
    await lab.send([
      quake('early', 6, { areas: [shaken(bay, 'forecast'), shaken(cape, 'forecast')] }),
      quake('felt', 6, { areas: [shaken(bay, 'observed')] }),
    ])
    const [{ properties }] = (await ask('v1/groups.geojson')).body.features
    expect(properties.areas).toMatchObject([{ name: 'bay', intensity: { basis: 'observed' } }])
  })
})

describe('/v1/impact', () => {
  it('answers for a configured place or a point, with freshness, and leaves drills out', async () => {
    const { lab, ask, runtime } = await serveWith()
    await lab.send([
      warning('w', { areas: [bay] }),
      warning('d', { areas: [bay], status: 'drill' }),
    ])
    const { body } = await ask('v1/impact?place=home')
    expect(body).toEqual(runtime.impact('home'))
    expect(body).toMatchObject({
      sources: [{ healthy: true }],
      warnings: [{ title: 'Report w', area: 'bay' }],
    })
    const count = async (query) => (await ask(`v1/impact?${query}`)).body.warnings.length
    expect([
      await count('lat=37&lon=141'),
      await count('lat=37&lon=141&status=actual,drill'),
      await count('lat=0&lon=0'),
    ]).toEqual([1, 2, 0])
  })

  it("keeps a reader's point out of the log and the metrics", async () => {
    const { ask, logs, runtime } = await serveWith()
    await ask('v1/impact?lat=37.4321&lon=141.8765')
    await ask('v1/impact?lat=97.4321&lon=141.8765')
    expect(logs.filter(({ path }) => path === '/v1/impact')).toHaveLength(2)
    expect(JSON.stringify(logs) + (await ask('metrics')).text).not.toMatch(/7\.4321|1\.8765/)
    expect(runtime.places.names()).toEqual(['home'])
  })

  it('tells of the configured places on a public server only with the token', async () => {
    const token = 'a-token-of-enough-length'
    const { ask } = await serveWith({ public: true, token })
    const seen = async (headers) => [
      (await ask('v1/impact?place=home', { headers })).status,
      (await ask('v1/impact?lat=1&lon=1', { headers })).status,
      (await ask('dashboard/setup', { headers })).body.places.length,
    ]
    expect(await seen({})).toEqual([403, 200, 0])
    expect(await seen({ authorization: `Bearer ${token}` })).toEqual([200, 200, 1])
  })
})
