import { gunzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { usgs } from '../../extensions/index.ts'
import { createApi } from '../../src/server/index.ts'
import { schemas } from '../../src/server/schemas.ts'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { listenTo, open, served } from '../support/api.js'
import { folder } from '../support/cli.js'
import { quake, report, usgsFeature, usgsFeed, warning } from '../support/feeds.js'
import { run, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'

const area = {
  type: 'Polygon',
  coordinates: [
    [
      [1, 1],
      [2, 1],
      [2, 2],
      [1, 1],
    ],
  ],
}

async function filled() {
  const api = await served({}, { store: sqliteStore(folder()), retentionMs: 86_400_000 })
  await api.lab.send([
    quake('a', 6),
    quake('b', 6.1, { catalog: 'other', lon: 100 }),
    quake('b', 6.1, { catalog: 'other', serial: 2 }),
    quake('small', 3, { lon: -179 }),
    warning('w', 1, { geometry: area }),
  ])
  return api
}

describe('the API', () => {
  it('lists groups as the snapshot does, with filters and pages', async () => {
    const { ask, runtime } = await filled()
    expect((await ask('v1/groups')).body).toEqual({
      ...runtime.snapshot(),
      lastEventId: expect.any(String),
    })
    const count = async (query) => (await ask(`v1/groups?${query}`)).body.groups.length
    const queries = [
      'ongoing=true',
      'minMagnitude=5',
      'hazard=flood,tsunami&hazard=earthquake',
      'bbox=170,0,-170,50',
      'since=2030-01-01T09:00:00+09:00',
    ]
    expect(await Promise.all(queries.map(count))).toEqual([1, 1, 3, 1, 1])
    expect(await count(`cursor=${(await ask('v1/groups?limit=1')).body.next}`)).toBe(2)
  })

  it('gives one group by an alias, with its revisions, reasons and original events', async () => {
    const { ask, runtime, clock } = await filled()
    const [{ id, aliases, units }] = runtime.snapshot({ minMagnitude: 5 }).groups
    const { body } = await ask(`v1/groups/${aliases[0]}`)
    const [covered, latest] = units[1].reports
    expect(body).toMatchObject({ id, units, sources: [{ id: 'lab', healthy: true }] })
    expect(body.reasons[covered.id].coveredBy).toEqual([latest.id])
    expect(body.reasons[latest.id].links).toContainEqual(
      expect.objectContaining({ by: 'hypocenter' }),
    )
    expect(body.events[latest.id]).toEqual(quake('b', 6.1, { catalog: 'other', serial: 2 }))

    clock.advance(2 * 86_400_000)
    expect((await ask(`v1/groups/${aliases[0]}`)).body).toMatchObject({
      status: 410,
      detail: expect.stringContaining(`group=${id}`),
    })
    expect((await ask(`v1/history?group=${id}`)).body.reports).toHaveLength(3)
  })

  it('gives GeoJSON', async () => {
    const { ask } = await filled()
    const { headers, body } = await ask('v1/groups.geojson?hazard=tsunami')
    expect([headers['content-type'], body.features[0].geometry]).toEqual([
      'application/geo+json',
      area,
    ])
    expect((await ask('v1/history.geojson?bbox=-180,0,-170,50')).body.features).toMatchObject([
      { geometry: { coordinates: [-179, 38] } },
    ])
  })

  it('answers each route as its OpenAPI document says, and every answer about groups has its sources', async () => {
    const { ask, runtime } = await filled()
    const { body: document, text } = await ask('openapi.json')
    for (const [, name] of text.matchAll(/"\$ref":"#\/components\/schemas\/(.*?)"/g))
      expect(document.components.schemas).toHaveProperty([name])
    const checked = []
    for (const [path, { get }] of Object.entries(document.paths)) {
      const [type, { schema } = {}] = Object.entries(get?.responses[200].content ?? {})[0] ?? []
      if (!schema) continue
      const { body, headers } = await ask(
        path
          .slice(1)
          .replace('{id}', runtime.snapshot().groups[1].id)
          .replace('impact', 'impact?lat=1.2&lon=1.8'),
      )
      expect([headers['content-type'], schemas[schema.$ref.split('/').pop()].parse(body)]).toEqual([
        type,
        body,
      ])
      expect('sources' in body).toBe(path.startsWith('/v1'))
      checked.push(path)
    }
    expect(checked).toHaveLength(9)
  })

  it.each([
    ['v1/groups?minmag=5', 400, 'unknown key "minmag"'],
    ['v1/groups?minMagnitude=', 400, 'minMagnitude'],
    ['v1/groups?limit=5001', 400, 'limit'],
    ['v1/groups?bbox=1,2,3', 400, 'bbox'],
    ['v1/groups?cursor=x', 400, 'cursor'],
    ['v1/groups?locale=_', 400, 'language tag'],
    ['v1/groups/%E0%A4', 404, 'no group has this id'],
    ['v1/impact', 400, 'either place, or both lat and lon'],
    ['v1/impact?lat=1', 400, 'either place, or both lat and lon'],
    ['v1/impact?place=home&lat=1&lon=1', 400, 'either place'],
    ['v1/impact?lat=91&lon=0', 400, 'lat'],
    ['v1/impact?place=nowhere', 404, 'no configured place'],
    ['v1/history', 501, 'needs a store'],
    ['v1/sources/lab/stop', 405, 'use POST'],
    ['assets/..%2F..%2F..%2Fpackage.json', 404, 'nothing at this path'],
    ['v2', 404, 'nothing at this path'],
  ])('answers %s with a problem', async (path, status, detail) => {
    const answer = await (await served()).ask(path)
    expect([answer.status, answer.headers['content-type']]).toEqual([
      status,
      'application/problem+json',
    ])
    expect(answer.body).toMatchObject({ status, detail: expect.stringContaining(detail) })
  })

  it("speaks the reader's language", async () => {
    const { ask, runtime, added } = await served()
    runtime.add(usgs({ url: (await serve(() => JSON.stringify(usgsFeed(usgsFeature('a'))))).url }))
    await until(() => expect(added()).toHaveLength(1))
    const label = async (query, language) =>
      (await ask(`v1/groups${query}`, { headers: { 'accept-language': language } })).body.groups[0]
        .summary.properties[0].label
    expect([
      await label('', 'fr, en;q=0.5, zh-CN;q=0.8'),
      await label('?locale=ja', 'zh'),
      await label('', '*;;,'),
    ]).toEqual(['震级', 'マグニチュード', 'Magnitude'])
  })

  it('stops, starts and restarts a source, and is ready only while one is heard', async () => {
    const { ask, lab } = await served()
    const post = async (path) => (await ask(`v1/sources/${path}`, { method: 'POST' })).body
    const ready = async () => (await ask('readyz')).status
    expect([await ready(), (await ask('healthz')).status]).toEqual([503, 200])
    await lab.send(report('a'))
    expect(await ready()).toBe(200)
    const states = []
    for (const command of ['stop', 'start', 'restart'])
      states.push((await post(`lab/${command}`)).sources[0].state)
    expect([states, lab.runs.length, (await post('none/stop')).status]).toEqual([
      ['stopped', 'disconnected', 'disconnected'],
      3,
      404,
    ])
  })

  it('dismisses a stuck warning as expired, and not as lifted', async () => {
    const { ask, runtime } = await filled()
    const [{ id }] = runtime.snapshot({ ongoing: true }).groups
    const { body } = await ask(`v1/groups/${id}/dismiss`, { method: 'POST' })
    expect(body).toMatchObject({
      id,
      ongoing: false,
      units: [{ reports: [{ state: 'expired', dismissed: true }] }],
    })
    expect(body.units[0].reports[0].lifted).toBeUndefined()
    expect((await ask('v1/groups/none/dismiss', { method: 'POST' })).status).toBe(404)
  })

  it('compresses answers for those who accept it, but never the change stream', async () => {
    const { ask, server } = await filled()
    const headers = { 'accept-encoding': 'gzip' }
    const plain = await ask('v1/groups')
    const packed = await open(`${server.url}v1/groups`, { headers })
    expect([plain.headers['content-encoding'], packed.headers.vary]).toEqual([
      undefined,
      'Accept-Encoding',
    ])
    expect(gunzipSync(Buffer.concat(await packed.toArray())).toString()).toBe(plain.text)
    const { events } = await listenTo(`${server.url}v1/changes`, { headers })
    await until(() => expect(events).toMatchObject([{ event: 'freshness' }]))
  })

  it('has metrics for Prometheus', async () => {
    const { ask } = await filled()
    await ask('v1/groups')
    const lines = (await ask('metrics')).text.trim().split('\n')
    expect(
      lines.filter(
        (line) => !/^(# (HELP|TYPE) \w+ .+|\w+(\{(\w+="[^"]*",?)+\})? [\d.]+)$/.test(line),
      ),
    ).toEqual([])
    expect(lines).toEqual(
      expect.arrayContaining([
        'tremorline_source_state{source="lab",state="connected"} 1',
        'tremorline_reports_total{source="lab"} 5',
        'tremorline_groups_ongoing 1',
        'tremorline_outputs_suspended 0',
        'tremorline_http_requests_total{route="groups",status="200"} 1',
      ]),
    )
  })

  it("can be mounted under a path, and leaves the embedder's globals alone", async () => {
    const before = [Request, Response]
    await (await served()).ask('healthz')
    const api = createApi((await run([])).runtime, { basePath: '/hazards' })
    const status = async (path) => (await api.fetch(new Request(`http://localhost${path}`))).status
    expect([
      await status('/hazards/v1/groups'),
      await status('/v1/groups'),
      await status('/hazards'),
    ]).toEqual([200, 404, 302])
    expect([Request, Response]).toEqual(before)
  })
})
