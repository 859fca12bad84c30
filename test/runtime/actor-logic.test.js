import { describe, expect, it, onTestFinished } from 'vitest'
import { assign, createActor, createMachine, toPromise, waitFor } from 'xstate'
import { ManualClock } from '../../actors/manual-clock.ts'
import { fromRuntime, fromSource } from '../../src/index.ts'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { folder } from '../support/cli.js'
import { lifting, quake, warning } from '../support/feeds.js'
import { steered, until } from '../support/runtime.js'

const newClock = () => new ManualClock('2030-01-01T00:00:00Z')
const titles = ({ context }) => context.ongoing.map(({ summary }) => summary.title)

function started(logic, options) {
  const actor = createActor(logic, options)
  onTestFinished(() => void actor.stop())
  return actor.start()
}

/** A user's machine that listens in one of its states, and notes each event that it gets. */
function listener(src) {
  const heard = []
  const note = { actions: ({ event }) => heard.push(event) }
  const machine = createMachine({
    initial: 'listening',
    on: { report: note, group: note, source: note },
    states: {
      listening: {
        invoke: { id: 'feed', src, onError: { target: 'failed', ...note } },
        on: { leave: 'away', again: { target: 'listening', reenter: true } },
      },
      away: {},
      failed: {},
    },
  })
  const parent = started(machine)
  return { parent, heard, child: () => parent.getSnapshot().children.feed }
}

describe('fromSource', () => {
  it("sends its parent each change with the feed's own event, and emits the same", async () => {
    const lab = steered()
    const { heard, child } = listener(fromSource(lab.source, { clock: newClock() }))
    const emitted = []
    child().on('*', (event) => emitted.push(event))
    await lab.send(warning('w'))
    expect(heard.map(({ type, state }) => state ?? type)).toEqual([
      'disconnected',
      'connected',
      'report',
      'group',
    ])
    expect(heard[2]).toMatchObject({ report: { state: 'ongoing' }, event: warning('w') })
    expect(emitted).toEqual(heard)
  })

  it('has a snapshot that is up to date when an event arrives', async () => {
    const lab = steered()
    const actor = started(fromSource(lab.source, { clock: newClock() }))
    const seen = []
    actor.on('group', () => seen.push(titles(actor.getSnapshot())))
    expect(actor.getSnapshot().context.healthy).toBe(false)
    await lab.send(warning('w'))
    await lab.send(lifting('w', 2))
    expect(seen).toEqual([['Report w'], []])
    expect(actor.getSnapshot().context).toMatchObject({ healthy: true, sources: [{ id: 'lab' }] })
    expect(actor.getSnapshot().runtime.snapshot().groups).toHaveLength(1)
    expect(Object.keys(actor.getPersistedSnapshot())).not.toContain('runtime')
  })

  it('stops when its state is left, and leaves no timer', async () => {
    const [lab, clock] = [steered(), newClock()]
    const { parent, heard } = listener(fromSource(lab.source, { clock }))
    const { signal } = await lab.current()
    const before = heard.length
    parent.send({ type: 'leave' })
    expect(signal.aborted).toBe(true)
    await until(() => expect(clock.pending).toEqual([]))
    expect(heard).toHaveLength(before)
  })

  it('can be spawned more than once, each time with a runtime of its own', async () => {
    const lab = steered()
    const logic = fromSource(lab.source, { clock: newClock() })
    const spawnTwo = assign({ feeds: ({ spawn }) => [spawn(logic), spawn(logic)] })
    const { feeds } = started(createMachine({ entry: spawnTwo })).getSnapshot().context
    await until(() => expect(lab.runs).toHaveLength(2))
    await lab.send(warning('w'))
    expect(feeds.map((feed) => titles(feed.getSnapshot()))).toEqual([[], ['Report w']])
  })
})

describe('fromRuntime', () => {
  it('lists an ongoing group once after a merge', async () => {
    const [a, b] = [steered('a'), steered('b')]
    const actor = started(fromRuntime({ sources: [a.source, b.source], clock: newClock() }))
    await a.send(quake('a', 6, { openEnded: true }))
    await b.send(quake('b', 6, { openEnded: true, catalog: 'other', lon: 100 }))
    expect(titles(actor.getSnapshot())).toHaveLength(2)
    await b.send(quake('b', 6, { openEnded: true, catalog: 'other', serial: 2 }))
    expect(titles(actor.getSnapshot())).toHaveLength(1)
  })

  it('takes over its store when its state is entered again at once', async () => {
    const lab = steered()
    const store = sqliteStore(folder())
    const { parent, child } = listener(fromSource(lab.source, { store, clock: newClock() }))
    await lab.send(warning('w'))
    parent.send({ type: 'again' })
    await waitFor(child(), (snapshot) => titles(snapshot).length === 1)
    expect(parent.getSnapshot().value).toBe('listening')
  })

  it('is unhealthy while its store fails, and only then', async () => {
    const [lab, clock, real] = [steered(), newClock(), sqliteStore(folder())]
    let isFull = true
    const store = { ...real, commit: (batch) => (isFull ? null.fails : real.commit(batch)) }
    const actor = started(fromSource(lab.source, { store, clock }))
    const { heartbeat, checkpoint } = await lab.current()
    heartbeat()
    checkpoint.set('cursor', 1)
    await until(() => expect(actor.getSnapshot().context.healthy).toBe(false))
    isFull = false
    clock.advance(5_000)
    await until(() => expect(actor.getSnapshot().context.healthy).toBe(true))
  })

  it.each([
    ['bad options', { source: [] }, 'did you mean "sources"'],
    ['a store that cannot open', { store: { commit() {}, open: () => null.opens } }, 'opens'],
  ])('fails in its parent on %s', async (_, options, cause) => {
    const { parent, heard } = listener(fromRuntime(options))
    await waitFor(parent, (snapshot) => snapshot.matches('failed'))
    expect(heard.at(-1).error.message).toContain(cause)
  })

  it('is done when its signal aborts', async () => {
    const [lab, controller] = [steered(), new AbortController()]
    const actor = started(fromRuntime({ sources: [lab.source], signal: controller.signal }))
    await lab.current()
    controller.abort()
    await toPromise(actor)
    expect(actor.getSnapshot().status).toBe('done')
  })
})
