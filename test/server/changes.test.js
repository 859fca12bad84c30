import { describe, expect, it } from 'vitest'
import { listenTo, served } from '../support/api.js'
import { report } from '../support/feeds.js'
import { until } from '../support/runtime.js'

const names = ({ events }) => events.map(({ event }) => event)
const many = (from, count, fields) =>
  Array.from({ length: count }, (_, n) => report(`r${from + n}`, fields))

describe('the change stream', () => {
  it('follows on from a snapshot, and resumes by Last-Event-ID with no gap and no repeat', async () => {
    const { server, lab, ask } = await served()
    await lab.send(report('before'))
    const { lastEventId } = (await ask('v1/groups')).body
    await lab.send(report('between', { title: 'one\n\nevent: reset\r\ndata: {}' }))
    const url = `${server.url}v1/changes?lastEventId=${lastEventId}`
    const first = await listenTo(url)
    await until(() => expect(names(first)).toEqual(['report', 'group', 'freshness']))
    first.response.destroy()
    await lab.send(report('after'))
    const second = await listenTo(url, { headers: { 'last-event-id': first.events[0].id } })
    await until(() => expect(names(second)).toEqual(['group', 'report', 'group', 'freshness']))
    expect(second.events[1].data.report.title).toBe('Report after')
  })

  it('says when it cannot resume', async () => {
    const { server, lab, ask } = await served()
    const { lastEventId } = (await ask('v1/groups')).body
    await lab.send(many(0, 10_001))
    for (const id of [
      lastEventId,
      'another-1',
      lastEventId.replace(/\d+$/, '99999999'),
      `${lastEventId}x`,
    ]) {
      const stream = await listenTo(`${server.url}v1/changes`, { headers: { 'last-event-id': id } })
      await until(() => expect(names(stream)).toEqual(['reset', 'freshness']))
    }
  })

  it('has no deadline, keeps saying how fresh it is, and ends with the runtime', async () => {
    const { server, clock, runtime } = await served({ deadlines: { default: 1000 } })
    const stream = await listenTo(`${server.url}v1/changes`)
    clock.advance(60_000)
    await until(() =>
      expect(stream.events.at(-1).data).toMatchObject({
        at: '2030-01-01T00:01:00.000Z',
        sources: [{ id: 'lab' }],
      }),
    )
    await runtime.stop()
    await until(() => expect([stream.ended, clock.pending]).toEqual([true, []]))
  })

  it('drops a reader that is too slow, and forgets one that left, while another gets everything', async () => {
    const { server, lab, ask } = await served()
    const [slow, gone, quick] = await Promise.all(
      [1, 2, 3].map(() => listenTo(`${server.url}v1/changes`)),
    )
    slow.response.pause()
    gone.response.destroy()
    await ask('v1/changes', { method: 'HEAD' })
    for (let sent = 0; sent < 16_000; sent += 2000) {
      await lab.send(many(sent, 2000, { description: 'x'.repeat(2000) }))
      await until(() => expect(quick.events.length).toBeGreaterThan(2 * (sent + 2000)))
    }
    expect((await ask('metrics')).text).toContain('\ntremorline_change_streams 1\n')
    const connections = () =>
      process.getActiveResourcesInfo().filter((name) => name === 'TCPSocketWrap').length
    slow.response.resume()
    await until(() => expect([slow.ended, quick.ended, connections()]).toEqual([true, false, 2]))
    expect(slow.events.length).toBeLessThan(12_000)
  })
})
