import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { dmdata } from '../../extensions/index.ts'
import { frame, idOf, serveDmdata } from '../support/dmdata.js'
import { earlyWarning, quakeReport, tsunamiLifting, tsunamiWarning } from '../support/jma.js'
import { run, until } from '../support/runtime.js'

const KEY = 'AKe.not-a-real-key'
const START = Date.parse('2030-01-01T00:00:00Z')
const ago = (minutes) => new Date(START - minutes * 60_000).toISOString()

async function listen(service, options) {
  // The manual clock outruns real pongs, so the link is not tested by them.
  const quiet = { pingIntervalMs: 1e9, heartbeatTimeoutMs: false }
  const source = await run([dmdata({ url: service.httpUrl, key: KEY, ...quiet, ...options })])
  const reaches = (state) => until(() => expect(source.status().state).toBe(state))
  return { ...source, reaches }
}
const posted = ({ requests }) => JSON.parse(requests.find(({ method }) => method === 'POST').body)

describe('the login', () => {
  test('needs a key', () => {
    vi.stubEnv('DMDATA_API_KEY', '')
    onTestFinished(() => vi.unstubAllEnvs())
    // The worker is only made, and never run.
    const { extension, options } = dmdata()
    expect(() => extension.worker(options)).toThrow(/DMDATA_API_KEY/)
  })

  test('asks for what the account has bought, without what doubles or is routine', async () => {
    const items = ['telegram.volcano', 'eew.forecast', 'eew.warning', 'telegram.weather'].map(
      (classification) => ({ classification, isValid: classification !== 'eew.warning' }),
    )
    const service = await serveDmdata({
      answers: { 'GET /v2/contract': JSON.stringify({ items }) },
    })
    await (await listen(service)).reaches('connected')
    expect(posted(service)).toMatchObject({
      classifications: ['telegram.volcano', 'eew.forecast'],
      types: ['!VXSE44', '!VFVO53', '!VFVO60'],
      test: 'no',
      formatMode: 'raw',
    })
    const sent = new Set(service.requests.map(({ headers }) => headers.authorization))
    expect([...sent]).toEqual([`Basic ${btoa(`${KEY}:`)}`])
    expect([...service.sockets.clients][0].protocol).toBe('dmdata.v2')
  })

  test('takes quakes when the key may not list contracts', async () => {
    const service = await serveDmdata({ answers: { 'GET /v2/contract': { status: 403 } } })
    await (await listen(service, { drills: true })).reaches('connected')
    expect(posted(service)).toMatchObject({
      classifications: ['telegram.earthquake'],
      test: 'including',
    })
  })

  test.each([
    [401, 'faulted', /key was refused/],
    [402, 'faulted', /no contract/],
    [403, 'faulted', /lacks a scope/],
    [409, 'backoff', /no free slot/],
    [429, 'backoff', /429/],
    [503, 'backoff', /503/],
  ])('that answers %i leaves the source in %s', async (status, state, cause) => {
    const body = JSON.stringify({ status: 'error', error: { message: `Not for ${KEY}.` } })
    const source = await listen(
      await serveDmdata({ answers: { 'POST /v2/socket': { status, body } } }),
    )
    await source.reaches(state)
    expect(source.errors[0].message).toMatch(cause)
    expect(source.errors[0].message).not.toContain(KEY)
  })

  test('is not followed to another host', async () => {
    const other = await serveDmdata()
    const websocket = { id: 1, url: other.url.replace('127.0.0.1', 'localhost') }
    const answers = { 'POST /v2/socket': JSON.stringify({ websocket }) }
    const source = await listen(await serveDmdata({ answers }))
    await source.reaches('backoff')
    expect(source.errors[0].message).toContain('allowedHosts')
    expect(other.connections()).toBe(0)
  })

  test.each([200, 500])('closes its dead socket first, which may answer %i', async (status) => {
    const service = await serveDmdata({ answers: { 'DELETE /v2/socket/1': { status } } })
    const source = await listen(service, { classifications: ['eew.warning'] })
    await source.reaches('connected')
    service.drop()
    await source.wake(1000)
    await until(() => expect(service.connections()).toBe(2))
    expect(service.calls()).toEqual(['POST /v2/socket', 'DELETE /v2/socket/1', 'POST /v2/socket'])
    expect(JSON.stringify(source.errors.map(({ message }) => message))).not.toContain('Tik')
  })
})

describe('the socket', () => {
  test('answers pings, and goes on after a bad frame', async () => {
    const service = await serveDmdata()
    const source = await listen(service)
    await source.reaches('connected')
    for (const each of [{ type: 'ping', pingId: 'a1' }, 'nonsense', frame(earlyWarning())]) {
      service.send(each)
    }
    await until(() => expect(source.added()).toMatchObject([{ level: 'advisory' }]))
    await until(() => expect(service.received).toEqual(['{"type":"pong","pingId":"a1"}']))
    expect(source.errors).toHaveLength(1)
  })

  test.each([
    [4409, 30_000],
    [4503, 1000],
    [4808, 600_000],
  ])(
    'that is refused with %i is never connected, and returns after %i ms',
    async (code, waitMs) => {
      const greet = (count) =>
        count > 1 ? { type: 'start' } : { type: 'error', code, close: true }
      const source = await listen(await serveDmdata({ greet }), { deadline: 4321 })
      await source.reaches('backoff')
      await source.wake(waitMs)
      await source.reaches('connected')
      expect(source.states()).toEqual(['disconnected', 'backoff', 'disconnected', 'connected'])
    },
  )

  test('stops when the contract ends', async () => {
    const greet = () => ({ type: 'error', code: 4807, close: true })
    const source = await listen(await serveDmdata({ greet }))
    await source.reaches('faulted')
    expect(source.errors[0].message).toContain('the contract has ended')
  })

  test('says which classifications were not granted', async () => {
    const greet = () => ({ type: 'start', classifications: ['eew.forecast'] })
    const classifications = ['eew.forecast', 'eew.warning']
    const source = await listen(await serveDmdata({ greet }), { classifications })
    await until(() => expect(source.errors[0].message).toContain('not granted: eew.warning'))
  })
})

describe('the backfill', () => {
  const quake = (minutes) => ['VXSE53', quakeReport({ id: 1000 + minutes, sent: ago(minutes) })]

  test('brings the newest of an old warning first, and only recent quakes', async () => {
    const warnings = [3000, 2900].map((minutes) => [
      'VTSE41',
      tsunamiWarning({ sent: ago(minutes) }),
    ])
    const service = await serveDmdata({ listed: [...warnings, quake(2000), quake(20), quake(10)] })
    const source = await listen(service)
    await until(() => expect(source.added()).toHaveLength(3))
    const wanted = [warnings[1], quake(10), quake(20)]
    expect(service.downloads()).toEqual(wanted.map(([, xml]) => idOf(xml)))
    expect(source.added()[0].state).toBe('ongoing')
  })

  test('finds a lifting from the gap, and leaves alone what the socket brought', async () => {
    const service = await serveDmdata()
    const source = await listen(service)
    await until(() =>
      expect(service.calls().filter((call) => /telegram/.test(call))).toHaveLength(2),
    )
    const [warning, report] = [tsunamiWarning(), quakeReport()]
    for (const xml of [warning, report]) service.send(frame(xml))
    await until(() => expect(source.added()).toHaveLength(2))
    service.drop()
    const lifting = tsunamiLifting({ sent: '2030-01-01T00:00:01Z' })
    service.listed.push(['VTSE41', warning], ['VXSE53', report], ['VTSE41', lifting])
    await source.wake(1000)
    await until(() => expect(source.added()[2]).toMatchObject({ lifted: true }))
    expect(service.downloads()).toEqual([idOf(lifting)])
  })

  test('keeps under 50 downloads in 5 minutes, and reads on over pages', async () => {
    const listed = Array.from({ length: 110 }, (_, index) => quake(110 - index))
    const service = await serveDmdata({ listed })
    const source = await listen(service, { deadline: false })
    await until(() => expect(source.added()).toHaveLength(45))
    for (const count of [45, 90]) {
      const began = source.clock.now()
      await until(() => {
        source.clock.advance(30_000)
        expect(service.downloads().length).toBeGreaterThan(count)
      })
      expect(source.clock.now() - began).toBeGreaterThan(300_000)
    }
    await until(() => {
      source.clock.advance(30_000)
      expect(source.added()).toHaveLength(110)
    })
    expect(new Set(service.downloads()).size).toBe(service.downloads().length)
  })

  test('goes past a telegram that fails, and tries it again', async () => {
    const listed = [quake(20), quake(10)]
    const path = `GET /v1/${idOf(listed[1][1])}`
    const service = await serveDmdata({ listed, answers: { [path]: { status: 500 } } })
    const source = await listen(service)
    await until(() => expect(source.added()).toHaveLength(1))
    delete service.answers[path]
    await until(() => {
      source.clock.advance(10_000)
      expect(source.added()).toHaveLength(2)
    })
  })
})
