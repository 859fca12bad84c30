import { pino } from 'pino'
import { describe, expect, it, vi } from 'vitest'
import { reports } from '../../extensions/index.ts'
import { ClientError, NetworkError } from '../../extensions/sdk/index.ts'
import { report } from '../support/feeds.js'
import { run, steered, until } from '../support/runtime.js'
import { serve } from '../support/servers.js'

describe('a hand-written worker', () => {
  it('has its errors counted, and only the unexpected ones reported', async () => {
    const lab = steered()
    const reportError = vi.fn()
    const { status, errors, states } = await run([lab.source], { reportError })
    const { heartbeat, error } = await lab.current()
    heartbeat()
    for (const each of [
      new ClientError('key'),
      new TypeError('bug'),
      'text',
      new NetworkError('link'),
    ])
      error(each)
    expect(errors.map(({ kind }) => kind)).toEqual([
      'client',
      'unexpected',
      'unexpected',
      'network',
    ])
    expect(reportError.mock.calls.map(([{ message }]) => message)).toEqual([
      'lab: bug',
      'lab: text',
    ])
    expect([status().errors, states().at(-1), lab.runs.length]).toEqual([4, 'disconnected', 1])
  })

  it('stops when its run resolves', async () => {
    const lab = steered()
    const { states } = await run([lab.source])
    ;(await lab.current()).resolve()
    await until(() => expect(states()).toEqual(['disconnected', 'stopped']))
  })

  it('is fenced once aborted, and cannot hold up a stop by ignoring its signal', async () => {
    const lab = steered()
    const { runtime, added, errors, status } = await run([lab.source])
    const old = await lab.current()
    runtime.restart('lab')
    await old.emit(report('late'))
    await old.receive(JSON.stringify(report('late')))
    old.heartbeat()
    old.error(new Error('late'))
    old.checkpoint.set('mark', 'late')
    old.reject(new Error('late'))
    expect((await lab.current()).checkpoint.get('mark')).toBeUndefined()
    expect([added(), errors, status().state]).toEqual([[], [], 'disconnected'])
    await runtime.stop()
    expect(status().state).toBe('stopped')
  })
})

describe('the supervisor', () => {
  async function faultAndWait({ clock, status }, lab, error = new Error('bug')) {
    ;(await lab.current()).reject(error)
    await until(() => expect(status().state).toBe('faulted'))
    clock.advance(1000)
    return status().state
  }

  it('restarts a reportable fault three times in ten minutes, and no more', async () => {
    const lab = steered()
    const running = await run([lab.source])
    const states = []
    for (const gapMs of [0, 0, 0, 600_000, 0, 0, 0]) {
      running.clock.advance(gapMs)
      states.push(await faultAndWait(running, lab))
    }
    expect(states).toEqual([...Array(6).fill('disconnected'), 'faulted'])
    running.runtime.restart('lab')
    expect(await faultAndWait(running, lab)).toBe('disconnected')
  })

  it("never restarts after the user's own error", async () => {
    const lab = steered()
    expect(await faultAndWait(await run([lab.source]), lab, new ClientError('bad key'))).toBe(
      'faulted',
    )
  })

  it('drops a planned restart when the source is stopped', async () => {
    const lab = steered()
    const { runtime, clock, status } = await run([lab.source])
    ;(await lab.current()).reject(new Error('bug'))
    await until(() => expect(status().state).toBe('faulted'))
    runtime.command('lab', 'stop')
    clock.advance(5000)
    expect(status().state).toBe('stopped')
  })
})

describe('a bad item', () => {
  it('costs only itself, and is named with its source and cause', async () => {
    const generate = (event) => (event.title === 'Report boom' ? null.fails : event)
    const lab = steered('lab', { generate })
    const { added, errors, status } = await run([lab.source])
    await lab.send([report('a'), { title: 'no authority' }, report('boom'), report('b')], {
      name: 'list',
    })
    expect(added()).toHaveLength(2)
    expect(errors.map(({ message }) => message)).toEqual([
      'lab: list: line 2: authority: is missing; hazard: is missing',
      expect.stringMatching(/^lab: list: item 3: Cannot read/),
    ])
    expect(status()).toMatchObject({ healthy: true, errors: 2 })
  })

  it('cannot flood the log', async () => {
    const lab = steered()
    const { errors } = await run([lab.source])
    await lab.send(Array(500).fill({}))
    expect([errors.length, errors.at(-1).reason]).toEqual([21, '480 more items could not be read'])
  })
})

describe('secrets', () => {
  it('reach no log, error, status or inspector', async () => {
    const server = await serve(({ url, headers }) => `${url} ${headers.authorization}`)
    const url = `${server.url.replace('//', '//user:hunter2-pass@')}/?api_key=hunter2-key`
    const seen = []
    const logger = pino({ level: 'trace' }, { write: (line) => seen.push(line) })
    const inspect = ({ event, snapshot }) => seen.push(JSON.stringify([event, snapshot]))
    const lab = steered()
    const sources = [
      reports({ url, headers: { authorization: 'Bearer hunter2-token' } }),
      lab.source,
    ]
    const { runtime, errors } = await run(sources, { logger, inspect, secrets: ['hunter2-own'] })
    ;(await lab.current()).error(new Error('refused hunter2-own'))
    await until(() => expect(errors).toHaveLength(2))
    const all = [
      ...seen,
      ...errors.map(({ stack }) => stack),
      JSON.stringify(runtime.snapshot()),
    ].join('\n')
    expect(all).toContain('refused [secret]')
    expect(all).toContain('"source":"reports"')
    expect(all).not.toContain('hunter2')
  })
})
