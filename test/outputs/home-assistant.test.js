import { expect, it, onTestFinished } from 'vitest'
import { HomeAssistant } from '../../src/outputs/home-assistant/home-assistant.ts'
import { describeMosquitto, startMosquitto } from '../support/mosquitto.js'
import { until } from '../support/runtime.js'
import { discoveryTopic, entitiesOf } from './discovery-schema.js'
import { environmentFor, graveWarning } from './support.js'

const heard = { id: 'jma', healthy: true }
const silent = { id: 'usgs', healthy: false }
const tsunami = { hazard: 'tsunami', title: 'Tsunami warning', area: 'Tokyo Bay', severity: 1 }
const CALM = { warning: 'OFF', warning_title: null, shaking: 0, sources: 'ON' }
const DEAD = Object.fromEntries(Object.keys(CALM).map((key) => [key, 'unavailable']))

/** The link to Home Assistant, fed from a world that the test changes. */
function link(broker, { places = ['home'], ...options } = {}) {
  const world = { places, sources: [heard], unresolved: [], warnings: [], shaking: [] }
  const environment = environmentFor()
  const errors = []
  const homeAssistant = new HomeAssistant(
    { mqtt: broker.url, ...options },
    {
      environment,
      places: () => world.places,
      impact: () => world,
      onError: (error) => errors.push(error.message),
    },
  )
  const life = new AbortController()
  onTestFinished(() => life.abort())
  homeAssistant.run(life.signal)
  return {
    clock: environment.clock,
    errors,
    stop: () => life.abort(),
    change: (fields) => {
      Object.assign(world, fields)
      homeAssistant.noteChange()
    },
    notify: (notification) =>
      homeAssistant.ruleFor('home').callback(notification, { signal: life.signal }),
  }
}

const expectShown = ({ latest }, entities) =>
  until(() => expect(entitiesOf(latest, 'tremorline_home')).toEqual(entities))

async function connected(options) {
  const broker = await startMosquitto()
  const listener = await broker.listen()
  const linked = link(broker, options)
  await expectShown(listener, CALM)
  return { broker, listener, ...linked }
}

describeMosquitto('Home Assistant', () => {
  it('shows the gravest warning and the latest shaking, within its limits', async () => {
    const { listener, change } = await connected()
    const wordy = { hazard: 'flood', title: '{{ 洪水 }}'.repeat(99), area: '川'.repeat(999) }
    const shaking = [{ value: 4.75, text: '5-' }, { value: 3 }]
    change({ warnings: [...Array(99).fill(wordy), tsunami], shaking })
    await expectShown(listener, {
      ...CALM,
      warning: 'ON',
      warning_title: tsunami.title,
      shaking: 4.75,
    })
    change({ warnings: [wordy], shaking: [] })
    const cut = expect.stringMatching(/^\{\{ 洪水.*…$/)
    await expectShown(listener, { ...CALM, warning: 'ON', warning_title: cut })
  })

  it.each([
    ['a source is silent', { sources: [heard, silent] }],
    ['there are no sources', { sources: [] }],
    ['the runtime is stale', { stale: true }],
  ])('keeps a warning on, and never reads as safe, while %s', async (_name, deafness) => {
    const { listener, change } = await connected()
    change({ ...deafness, warnings: [tsunami] })
    const warned = { warning: 'ON', warning_title: tsunami.title }
    await expectShown(listener, { ...DEAD, ...warned, sources: 'OFF' })
    const latest = new Map(listener.latest)
    listener.messages.length = 0
    change({ warnings: [] })
    await until(() => expect(listener.messages).toHaveLength(2))
    for (const { topic, payload } of listener.messages) {
      expect(entitiesOf(latest.set(topic, payload), 'tremorline_home').warning).toBe('unavailable')
    }
  })

  it('goes only by the sources that are listed', async () => {
    const { listener, change } = await connected({ sources: ['jma'] })
    change({ sources: [heard, silent], shaking: [{ value: 2 }] })
    await expectShown(listener, { ...CALM, shaking: 2 })
  })

  it('reads as unavailable once the runtime is gone, also to a late subscriber', async () => {
    const { broker, listener, stop, clock } = await connected()
    stop()
    await expectShown(listener, DEAD)
    await expectShown(await broker.listen(), DEAD)
    expect(clock.pending).toEqual([])
  })

  it('publishes all again after a restart of the broker, and then the event that waited', async () => {
    const { broker, clock, errors, notify } = await connected()
    await broker.stop()
    await until(() => expect(errors).toHaveLength(1))
    const sent = notify(graveWarning('w1'))
    await broker.start()
    const listener = await broker.listen()
    clock.advance(1_000)
    await sent
    await expectShown(listener, CALM)
    await until(() => expect(listener.messages.at(-1).topic).toBe('tremorline/home/event'))
  })

  it('publishes all again when Home Assistant starts, and the state each minute', async () => {
    const { listener, clock } = await connected()
    listener.latest.clear()
    await listener.client.publishAsync('homeassistant/status', 'online')
    await expectShown(listener, CALM)
    await until(() => expect(clock.pending).toContain(5_000))
    listener.messages.length = 0
    clock.advance(60_000)
    await until(() => expect(listener.messages).toMatchObject([{ topic: 'tremorline/home/state' }]))
  })

  it('sends an event for a real notification, and none for a drill, a replay or old news', async () => {
    const { listener, notify } = await connected()
    await notify(graveWarning('a1', { status: 'drill' }))
    await notify(graveWarning('b1', { replay: true }))
    await notify(graveWarning('c1', { at: '2029-12-31T23:00:00Z' }))
    await notify(graveWarning('d1'))
    const events = () => listener.messages.filter(({ topic }) => topic.endsWith('/event'))
    await until(() => expect(events()).not.toEqual([]))
    expect(events().map(({ payload }) => JSON.parse(payload))).toMatchObject([
      { event_type: 'new', id: 'd1', hazard: 'tsunami', severity: 1, urgent: true },
    ])
  })

  it('removes the device of a place that is gone, even since an earlier run', async () => {
    const { broker, listener, change, stop } = await connected({ places: ['home', '実家', 'a/+b'] })
    const devices = () =>
      [...listener.latest].flatMap(([topic, text]) =>
        text && discoveryTopic.test(topic) ? JSON.parse(text).device.name : [],
      )
    expect(devices()).toEqual(['Tremorline home', 'Tremorline 実家', 'Tremorline a/+b'])
    change({ places: ['home', '実家'] })
    await until(() => expect(devices()).toHaveLength(2))
    stop()
    link(broker)
    await until(() => expect(devices()).toEqual(['Tremorline home']))
  })

  it('reports a wrong password without showing it, and tries again slowly', async () => {
    const broker = await startMosquitto({ login: { username: 'me', password: 'right' } })
    const { errors, clock } = link({ url: `mqtt://me:hunter2@${broker.host}` })
    await until(() => expect(errors).toEqual([expect.stringContaining('check the user name')]))
    expect([clock.pending, errors[0].includes('hunter2')]).toEqual([[60_000], false])
  })
})
