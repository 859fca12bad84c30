import { setImmediate } from 'node:timers/promises'
import { expect, onTestFinished } from 'vitest'
import { ManualClock } from '../../actors/manual-clock.ts'
import { Outboxes } from '../../src/outputs/outboxes.ts'
import { until } from '../support/runtime.js'

export const START = '2030-01-01T00:00:00.000Z'

/** A notification titled with its id, in the group of the id's letters: `a1` and `a2` share one. */
export function news(id, { hazard = 'earthquake', status, ...fields } = {}) {
  const group = id.replace(/\d+$/, '')
  return {
    id,
    at: START,
    kind: 'new',
    title: id,
    text: 'Text',
    group: { id: group, aliases: [], units: [{ id: `unit-${group}`, aliases: [] }] },
    report: { hazard, status },
    ...fields,
  }
}

export const graveWarning = (id, fields) =>
  news(id, { hazard: 'tsunami', urgent: true, severity: 1, ...fields })

export function environmentFor({ clock = new ManualClock(START), inspect } = {}) {
  return { clock, random: () => 1, deadlines: {}, inspect }
}

/** Outboxes on a manual clock, with their records in `stored`. */
export function openOutboxes({ stored = new Map(), saved = async () => {}, ...rest } = {}) {
  const environment = environmentFor(rest)
  const { clock } = environment
  const records = {
    entries: () => stored,
    get: (key) => stored.get(key),
    set: (key, value) => (value === undefined ? stored.delete(key) : stored.set(key, value)),
    saved,
  }
  const life = new AbortController()
  onTestFinished(() => life.abort())
  const errors = []
  const onError = (error) => errors.push(error.message)
  return {
    outboxes: new Outboxes({ records, environment, signal: life.signal, onError }),
    stored,
    clock,
    errors,
    stop: () => life.abort(),
    wake: async (ms) => {
      await until(() => expect(clock.pending).toContain(ms))
      clock.advance(ms)
    },
  }
}

/** Lets all that needs no I/O happen. */
export async function settle() {
  for (let turn = 0; turn < 5; turn++) await setImmediate()
}
