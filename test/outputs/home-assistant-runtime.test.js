import { expect, it } from 'vitest'
import { createFeed, dated, startNode } from '../cluster/support/nodes.js'
import { lifting, warning } from '../support/feeds.js'
import { describeMosquitto, startMosquitto } from '../support/mosquitto.js'
import { describeNats, startNats } from '../support/nats.js'
import { run, steered, until } from '../support/runtime.js'
import { entitiesOf } from './discovery-schema.js'

const places = { home: { lat: 0, lon: 0, areas: ['LAB:bay'] } }
const inBay = { areas: [{ name: 'Bay', codes: ['LAB:bay'], severity: 1 }] }

const expectWarning = ({ latest }, state) =>
  until(() => expect(entitiesOf(latest, 'tremorline_home').warning).toBe(state))

const expectEvents = ({ messages }, types) =>
  until(() => {
    const events = messages.filter(({ topic }) => topic === 'tremorline/home/event')
    expect(events.map(({ payload }) => JSON.parse(payload).event_type)).toEqual(types)
  })

describeMosquitto('a runtime with Home Assistant', () => {
  it('follows a warning to its lifting or its running out, and ignores a drill', async () => {
    const broker = await startMosquitto()
    const listener = await broker.listen()
    const lab = steered()
    const homeAssistant = { mqtt: broker.url }
    const { runtime, clock, errors } = await run([lab.source], { places, homeAssistant })
    await expectWarning(listener, 'unavailable')
    await lab.send(warning('drill', 1, { ...inBay, status: 'drill' }))
    await expectWarning(listener, 'OFF')

    await lab.send(warning('w', 1, inBay))
    await expectWarning(listener, 'ON')
    await lab.send(lifting('w', 2))
    await expectWarning(listener, 'OFF')
    await expectEvents(listener, ['new', 'lifted'])

    const brief = { ...inBay, openEnded: false, invalidatedAt: '2030-01-01T00:00:03Z' }
    await lab.send(warning('brief', 1, brief))
    await expectWarning(listener, 'ON')
    await expectEvents(listener, ['new', 'lifted', 'new'])
    clock.advance(4_000)
    await expectWarning(listener, 'OFF')

    runtime.addPlace('cabin', { lat: 1, lon: 1 })
    await until(() => expect(entitiesOf(listener.latest, 'tremorline_cabin').warning).toBe('OFF'))
    await runtime.stop()
    await expectWarning(listener, 'unavailable')
    expect([errors, clock.pending]).toEqual([[], []])
  })

  describeNats('in a cluster', () => {
    it('connects from one node, and from the next when that one leaves', async () => {
      const [broker, nats] = [await startMosquitto(), await startNats()]
      const listener = await broker.listen()
      const feed = createFeed()
      const start = (name) =>
        startNode(nats, name, {
          sources: [feed.source()],
          places,
          homeAssistant: { mqtt: broker.url },
        })
      const first = await start('a')
      await expectWarning(listener, 'OFF')
      await start('b')
      await feed.send(dated('w', warning('w', 1, inBay)))
      await expectEvents(listener, ['new'])
      const connections = () => broker.log.match(/ as tremorline /g).length
      expect(connections()).toBe(1)

      await first.runtime.stop()
      await until(() => expect(connections()).toBe(2))
      await expectWarning(listener, 'ON')
    })
  })
})
