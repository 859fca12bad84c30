import { expect, test } from 'vitest'
import { createActor } from 'xstate'
import { noticeMachine, stepNotice } from '../../machines/notice-machine.ts'
import { pathsThrough, watchTransitions } from './support/chart-paths.js'

const EVENTS = 'raised held lowered predated ranOut replaced lifted withdrawn'.split(' ')

/** A subscriber is owed an ending from when they learn of a danger until one comes or another takes over. */
function model(events) {
  let isOwed = false
  let isHistory = false
  let hasBegun = false
  return events.map((event) => {
    const wasOwed = isOwed
    if (event === 'predated' && !hasBegun) isHistory = true
    if (event === 'raised' || event === 'withdrawn') isHistory = false
    if (event === 'raised' || (event === 'held' && !isHistory)) isOwed = hasBegun = true
    if (['replaced', 'lifted', 'withdrawn'].includes(event)) isOwed = false
    const owed = { lowered: 'eased', lifted: 'lifted', withdrawn: 'retracted' }[event]
    return event === 'raised' ? 'danger' : wasOwed ? owed : undefined
  })
}

test('every path through the chart tells what the model does, and every transition is taken', () => {
  const transitions = watchTransitions(noticeMachine)
  for (const path of pathsThrough(noticeMachine, { events: EVENTS.map((type) => ({ type })) })) {
    let news
    const machine = noticeMachine.provide({ actions: { notify: (_, { kind }) => (news = kind) } })
    const actor = createActor(machine, { inspect: transitions.inspect }).start()
    const told = path.map((event) => {
      const step = stepNotice(actor.getSnapshot().value, event.type)
      news = undefined
      actor.send(event)
      expect([step.to, step.news]).toEqual([actor.getSnapshot().value, news])
      return news
    })
    expect(told, JSON.stringify(path)).toEqual(model(path.map(({ type }) => type)))
  }
  expect(transitions.untaken()).toEqual([])
  expect(transitions.count).toBe(17)
})
