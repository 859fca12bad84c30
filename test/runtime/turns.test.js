import { setImmediate } from 'node:timers/promises'
import { expect, it, onTestFinished, vi } from 'vitest'
import { reports } from '../../extensions/index.ts'
import { lines, report } from '../support/feeds.js'
import { run, steered } from '../support/runtime.js'

/** How many events a source gets through before others have a turn, when each takes 2 ms. */
async function eventsInFirstTurn(messages) {
  let events = 0
  const generate = (...given) => (events++, reports.extension.generate(...given))
  const lab = steered('lab', { generate })
  await run([lab.source])
  const { receive } = await lab.current()
  const now = vi.spyOn(performance, 'now').mockImplementation(() => events * 2)
  onTestFinished(() => now.mockRestore())
  const inFirstTurn = setImmediate().then(() => events)
  for (const message of messages) await receive(message)
  expect(events).toBe(6)
  return inFirstTurn
}

const six = ['a', 'b', 'c', 'd', 'e', 'f'].map((id) => report(id))

it('lets others run after a millisecond of a long message', async () => {
  expect(await eventsInFirstTurn([lines(...six)])).toBe(1)
})

it('gives waiting messages five milliseconds, so that a socket catches up beside a long one', async () => {
  expect(await eventsInFirstTurn(six.map((each) => lines(each)))).toBe(3)
})
