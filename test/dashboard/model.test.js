import fc from 'fast-check'
import { describe, expect, it, onTestFinished } from 'vitest'
import { Client } from '../../src/dashboard/live/client.ts'
import { Connection } from '../../src/dashboard/live/connection.ts'
import { Model } from '../../src/dashboard/live/model.ts'
import { until } from '../support/runtime.js'
import { at, quake, station, warning } from './support.js'

const byId = (a, b) => (a.id < b.id ? -1 : 1)

/** What a snapshot's group and a model's entry have in common. */
const comparable = (groups) =>
  groups
    .map(({ id, aliases, ongoing, summary, units, reports = units.flatMap((u) => u.reports) }) => ({
      id,
      aliases,
      ongoing,
      summary,
      reports: reports.toSorted(byId),
    }))
    .sort(byId)

function follow(url, client = new Client(url, 'en')) {
  const connection = new Connection(() => {})
  const following = new AbortController()
  onTestFinished(() => following.abort())
  void connection.follow(client, following.signal)
  return connection
}

const expectInStep = (connection, { runtime, clock }) =>
  until(() =>
    expect(comparable(connection.model.list(clock.now()))).toEqual(
      comparable(runtime.snapshot().groups),
    ),
  )

/** Quakes that revisions move together and apart, with keys that now and then join two units. */
const story = fc.array(
  fc.record({
    id: fc.integer({ min: 0, max: 24 }),
    lon: fc.constantFrom(10, 10.2, 60, 60.1, 120),
    alias: fc.integer({ min: 0, max: 400 }),
    lasts: fc.option(fc.integer({ min: 1, max: 40 }), { freq: 2 }),
  }),
  { minLength: 150, maxLength: 150 },
)

describe('the model', () => {
  it.each([1, 2, 3])(
    'equals the snapshot through merges, splits and ageing (seed %i)',
    async (seed) => {
      const lab = await station({}, { retentionMs: 8_000 })
      const connection = follow(lab.url)
      await until(() => expect(connection.link).toBe('live'))
      const { model } = connection
      const [steps] = fc.sample(story, { seed, numRuns: 1 })
      for (const [serial, { id, lon, alias, lasts }] of steps.entries()) {
        const now = lab.clock.now()
        await lab.send(
          quake(`q${id}`, 5, {
            lon,
            issuedAt: new Date(now).toISOString(),
            revision: { serial },
            unitKeys: [{ type: 'lab', id: `q${id}`, aliases: [`q${alias}`] }],
            invalidatedAt: lasts ? new Date(now + lasts * 100).toISOString() : undefined,
          }),
        )
        lab.clock.advance(serial === 100 ? 13_000 : 100)
        await expectInStep(connection, lab)
      }
      expect(lab.changes.map(({ kind }) => kind)).toEqual(
        expect.arrayContaining(['merged', 'split', 'removed']),
      )
      expect(connection.model, 'it never had to load the groups again').toBe(model)
    },
  )

  it('finds a group that slipped between two pages of the snapshot', async () => {
    const lab = await station()
    await lab.send(quake('new', 5), quake('old', 5, { lon: 0, time: at(-60) }))
    const client = new Client(lab.url, 'en')
    const json = client.json.bind(client)
    let hasSlipped = false
    client.json = async (path, query, signal) => {
      if (query.cursor && !hasSlipped) {
        hasSlipped = true
        await lab.send(warning('coast', { groupKeys: [{ type: 'lab', id: 'old' }] }))
      }
      return json(path, { ...query, limit: '1' }, signal)
    }
    await expectInStep(follow(lab.url, client), lab)
    expect(hasSlipped).toBe(true)
  })

  it('takes text with line separators in it from the stream', async () => {
    const lab = await station()
    const connection = follow(lab.url)
    await until(() => expect(connection.link).toBe('live'))
    await lab.send(quake('a', 5, { description: 'one\u2028two\n\ndata: three' }))
    await expectInStep(connection, lab)
  })

  it('expires a warning by itself just as the server does', async () => {
    const lab = await station()
    const groupKeys = [{ type: 'lab', id: 'a' }]
    await lab.send(quake('a', 7), warning('coast', { groupKeys, invalidatedAt: at(0.1) }))
    const model = new Model(lab.runtime.snapshot().groups)
    expect(model.list(Date.parse(at(0.1)))[0].ongoing).toBe(true)
    lab.clock.advance(6_001)
    const entries = model.list(lab.clock.now())
    expect(entries[0].ongoing).toBe(false)
    expect(comparable(entries)).toEqual(comparable(lab.runtime.snapshot().groups))
  })
})
