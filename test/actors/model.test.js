import { createTestModel } from '@xstate/test'
import { describe, expect, it } from 'vitest'
import { reports } from '../../extensions/index.ts'
import { sourceModel, Trial } from '../../src/testing/index.ts'
import { lines, report } from '../support/feeds.js'

/** The base workers neither finish nor survive a network error, so hand-written ones show those. */
const events = [
  'start',
  'restart',
  'stop',
  'heartbeat',
  'otherError',
  'silence',
  'networkFailure',
  'otherFailure',
  'delayOver',
]

/** Whatever a feed sends is a sign of life, so its errors cannot leave a source disconnected. */
const eventsIn = ({ value }) =>
  events
    .filter((type) => type in sourceModel.config.states[value].on)
    .filter((type) => type !== 'otherError' || value === 'connected')
    .map((type) => ({ type }))

/** The shortest way to each state, and then each event in it. */
function everyTransition(model) {
  const ways = new Map([['stopped', []]])
  const paths = []
  for (const [value, way] of ways) {
    for (const event of eventsIn({ value })) {
      const [path] = model.getPathsFromEvents([...way, event])
      paths.push(path)
      if (!ways.has(path.state.value)) ways.set(path.state.value, [...way, event])
    }
  }
  return paths
}

function driversFor(trial) {
  const { feed } = trial
  const state = () => trial.status.state
  const asked = () => trial.advanceUntil(() => feed.isAsked || feed.isOpen)
  let count = 0
  const drivers = {
    start: () => trial.command('start'),
    restart: () => trial.command('restart'),
    stop: () => trial.command('stop'),
    heartbeat: async () => {
      await asked()
      feed.send(lines(report(`r${++count}`)))
      await trial.until(() => trial.reports.length === count)
    },
    otherError: async () => {
      const { errors } = trial.status
      await asked()
      feed.send('rubbish')
      await trial.until(() => trial.status.errors === errors + 1)
    },
    silence: (before = state()) => trial.advanceUntil(() => state() !== before),
    networkFailure: () => asked().then(() => feed.drop()),
    otherFailure: async () => {
      // An open socket has no status to give, so the refusal meets its next handshake.
      if (feed.isOpen) feed.drop()
      await trial.advanceUntil(() => feed.isAsked)
      feed.refuse(401)
    },
    delayOver: () => trial.advanceUntil(() => state() !== 'backoff'),
  }
  return Object.fromEntries(Object.entries(drivers).map(([name, drive]) => [name, () => drive()]))
}

describe.each(['http', 'webSocket'])(
  'the model against the %s worker on real sockets',
  (transport) => {
    it('holds on every transition that a feed can cause', async () => {
      const paths = everyTransition(createTestModel(sourceModel))
      const checked = new Set()
      for (const path of paths) {
        const trial = await Trial.start(reports, { transport })
        const check = async ({ value }) => {
          await trial.until(() => trial.status.state === value)
          expect(trial.status.state, path.description).toBe(value)
          checked.add(value)
        }
        await path
          .test({ events: driversFor(trial), states: { '*': check } })
          .finally(() => trial.close())
        expect(trial.clock.pending).toEqual([])
      }
      expect(paths).toHaveLength(22)
      expect(checked.size).toBe(5)
    })
  },
)
