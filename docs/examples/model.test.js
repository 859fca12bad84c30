import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createTestModel } from '@xstate/test'
import { sourceModel, Trial } from 'tremorline/testing'
import extension from './gauge/index.js'

const sample = '{"station":"Old Bridge","time":"2030-01-01T06:00:00Z","metres":1.8}'

function driversFor(trial) {
  const asked = () => trial.advanceUntil(() => trial.feed.isAsked)
  return {
    start: () => trial.command('start'),
    stop: () => trial.command('stop'),
    delayOver: asked,
    heartbeat: () => asked().then(() => trial.feed.send(sample)),
    networkFailure: () => asked().then(() => trial.feed.refuse(503)),
    otherFailure: () => asked().then(() => trial.feed.refuse(401)),
  }
}

await test('follows the model into every state', async () => {
  const driven = Object.keys(driversFor()).map((type) => ({ type }))
  const events = (state) => driven.filter((event) => state.can(event))
  const paths = createTestModel(sourceModel).getShortestPaths({ events })
  for (const path of paths) {
    const trial = await Trial.start(extension)
    const check = ({ value }) => trial.until(() => trial.status.state === value)
    await path
      .test({ events: driversFor(trial), states: { '*': check } })
      .finally(() => trial.close())
  }
  assert.equal(paths.length, 9)
})
